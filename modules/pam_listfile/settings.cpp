#include "settings.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse::pam_listfile {
namespace {

constexpr std::array<std::string_view, 6> item_names{"user", "tty", "rhost", "ruser", "group", "shell"};
constexpr std::array<std::string_view, 2> sense_names{"allow", "deny"};

std::optional<std::string_view> word_meant(std::string_view word, std::span<const std::string_view> words) {
    return closest_word(to_lower(plain_spelling(word)), words);
}

template <typename Enum>
Reading<Enum> read_likeliest(std::string_view text, std::span<const std::string_view> names) {
    const auto named = [&](std::string_view name) {
        return static_cast<Enum>(std::ranges::find(names, name) - names.begin());
    };
    if (std::ranges::count(names, text) > 0) return {named(text)};
    const std::string fault =
        concat("needs one of ", join(names, ", "), text.empty() ? "" : concat(", not ", quote(text)));
    const auto meant = word_meant(text, names);
    if (!meant) return {.fault = concat(fault, "; with onerr=succeed, the rule admits everyone")};
    return {named(*meant),
            concat(fault, "; with onerr=succeed, Linux-PAM admits everyone and Gatehouse reads it as ", quote(*meant))};
}

std::array<std::string_view, 5> valued_options(const Settings& settings) {
    return {settings.apply.name(), settings.file.name(), settings.item.name(), settings.onerr.name(),
            settings.sense.name()};
}

// The value of the first misspelling of the option's name.
std::optional<std::string_view> misspelt_value(const Settings& settings, const Option& option) {
    const auto names = valued_options(settings);
    for (const UnknownWords::Word& word : settings.unknown.words)
        if (const auto key = before(word.text, '='); key != word.text && word_meant(key, names) == option.name())
            return word.text.substr(key.size() + 1);
    return std::nullopt;
}

// The option as it is, or as it would be with its name spelt right.
template <typename Typed>
Typed as_meant(const Settings& settings, Typed option) {
    if (const auto value = option.is_given() ? std::nullopt : misspelt_value(settings, option))
        option.assign(*value, 1);
    return option;
}

Rule likeliest_reading(const Settings& settings) {
    const auto item = as_meant(settings, settings.item).get();
    const auto sense = as_meant(settings, settings.sense).get();
    Rule rule{.item = item.value_or(Listed::user),
              .allows_listed = sense == Sense::allow,
              .path = as_meant(settings, settings.file).text(),
              .apply = as_meant(settings, settings.apply).get()};
    const bool applies_to_nobody = rule.uses_apply() && (rule.apply == "" || rule.apply == "@");
    rule.has_reading = item && sense && !rule.path.empty() && !applies_to_nobody;
    return rule;
}

// Linux-PAM gives up at a bad sense= or onerr= and at an unknown NAME=VALUE, with the `onerr` that it has read so far.
void read_up_to_fault(const Settings& settings, Rule& rule) {
    const auto names = valued_options(settings);
    auto sense = settings.sense;
    auto onerr = settings.onerr;
    for (const std::string_view word : settings.unknown.among) {
        const std::string_view key = before(word, '=');
        if (key == word) continue;
        const std::string_view value = word.substr(key.size() + 1);
        if (key == sense.name()) rule.is_faulty = sense.assign(value, 1).has_value();
        if (key == onerr.name()) {
            rule.is_faulty = onerr.assign(value, 1).has_value();
            rule.on_error = *onerr == OnError::succeed ? Status::success : Status::service_err;
        }
        if (std::ranges::count(names, key) == 0) {
            rule.is_faulty = true;
            rule.fault = concat("cannot apply a list with the unknown option ", quote(word), "; ",
                                suggest(word_meant(key, names), "see pam_listfile(8)"));
        }
        if (rule.is_faulty) return;
    }
}

std::string missing_part(const Settings& settings) {
    if (!settings.item.is_given()) return concat("option item= needs one of ", join(item_names, ", "));
    if (!settings.sense.is_given()) return concat("option sense= needs one of ", join(sense_names, ", "));
    if (settings.file.text().empty()) return "option file= needs the path of the list";
    const auto& apply = settings.apply.given();
    return apply == "" || apply == "@" ? "option apply= needs a user or @group" : "";
}

} // namespace

Reading<Listed> read_item(std::string_view text) {
    return read_likeliest<Listed>(text, item_names);
}

Reading<Sense> read_sense(std::string_view text) {
    return read_likeliest<Sense>(text, sense_names);
}

Rule Rule::of(const Settings& settings) {
    Rule rule = likeliest_reading(settings);
    read_up_to_fault(settings, rule);
    if (!rule.is_faulty) {
        rule.fault = missing_part(settings);
        rule.is_faulty = settings.item.is_faulty() || !rule.fault.empty();
    }
    if (rule.is_faulty && rule.on_error != Status::success) rule.has_reading = false;
    return rule;
}

} // namespace gatehouse::pam_listfile
