#include "settings.hpp"

#include <gatehouse/setting.hpp>
#include <gatehouse/strings.hpp>

#include <sys/stat.h>

#include <algorithm>
#include <array>

namespace gatehouse::pam_listfile {
namespace {

constexpr std::array<std::string_view, 6> item_names{"user", "tty", "rhost", "ruser", "group", "shell"};
constexpr std::array<std::string_view, 2> sense_names{"allow", "deny"};
constexpr std::array<std::string_view, 2> onerr_names{"succeed", "fail"};
constexpr std::array<std::string_view, 5> valued_options{"apply", "file", "item", "onerr", "sense"};

std::optional<std::string_view> word_meant(std::string_view word, std::span<const std::string_view> words) {
    return closest_word(to_lower(plain_spelling(word)), words);
}

// Empty if the value is one of the choices.
std::string fault_of_choice(std::string_view name, std::string_view value, std::span<const std::string_view> choices) {
    if (std::ranges::count(choices, value) > 0) return {};
    const auto meant = word_meant(value, choices);
    return concat("option ", name, "= needs one of ", join(choices, ", "),
                  value.empty() ? "" : concat(", not ", quote(value)), meant ? concat("; ", suggest(meant, "")) : "");
}

// Linux-PAM gives up at such a word, with the `onerr` that it has read so far.
std::string fault_of_word(std::string_view word) {
    if (const auto sense = after_prefix(word, "sense=")) return fault_of_choice("sense", *sense, sense_names);
    if (const auto onerr = after_prefix(word, "onerr=")) return fault_of_choice("onerr", *onerr, onerr_names);
    if (word.find('=') == std::string_view::npos || is_known_argument(word, listfile_options)) return {};
    return concat("cannot apply a list with the unknown option ", quote(word), "; ",
                  suggest(word_meant(before(word, '='), valued_options), "see pam_listfile(8)"));
}

std::string fault_of_rule(const Arguments& arguments) {
    std::string fault = fault_of_choice("item", arguments.option("item").value_or(""), item_names);
    if (fault.empty()) fault = fault_of_choice("sense", arguments.option("sense").value_or(""), sense_names);
    if (!fault.empty()) return fault;
    if (arguments.option("file").value_or("").empty()) return "option file= needs the path of the list";
    const auto apply = arguments.option("apply");
    return apply == "" || apply == "@" ? "option apply= needs a user or @group" : "";
}

// The option's value, or else that of a misspelling of it.
std::optional<std::string_view> likely_value(const Arguments& arguments, std::string_view name) {
    if (const auto value = arguments.option(name)) return value;
    for (const std::string_view word : arguments.words())
        if (const auto key = before(word, '='); key != word && word_meant(key, valued_options) == name)
            return word.substr(key.size() + 1);
    return std::nullopt;
}

Settings likeliest_reading(const Arguments& arguments) {
    const auto item = word_meant(likely_value(arguments, "item").value_or(""), item_names);
    const auto sense = word_meant(likely_value(arguments, "sense").value_or(""), sense_names);
    Settings settings{.allows_listed = sense == "allow",
                      .path = std::string(likely_value(arguments, "file").value_or(""))};
    if (item) settings.item = static_cast<Listed>(std::ranges::find(item_names, *item) - item_names.begin());
    if (const auto apply = likely_value(arguments, "apply")) settings.apply = std::string(*apply);
    const bool applies_to_nobody = settings.uses_apply() && (settings.apply == "" || settings.apply == "@");
    settings.has_reading = item && sense && !settings.path.empty() && !applies_to_nobody;
    return settings;
}

} // namespace

Result<Settings> Settings::parse(const Arguments& arguments) {
    Settings settings = likeliest_reading(arguments);
    for (const std::string_view word : arguments.words()) {
        if (word.starts_with("onerr="))
            settings.on_error = word == "onerr=succeed" ? Status::success : Status::service_err;
        settings.fault = fault_of_word(word);
        if (!settings.fault.empty()) break;
    }
    if (settings.fault.empty()) settings.fault = fault_of_rule(arguments);
    if (!settings.fault.empty() && settings.on_error != Status::success)
        return fail(Status::service_err, settings.fault);
    return settings;
}

std::vector<NamedGroup> groups_in(const TextFile& list) {
    std::vector<NamedGroup> groups;
    for (const TextLine& line : list.lines)
        if (!line.is_damaged && !trim(line.text).empty() && !trim(line.text).starts_with('#'))
            groups.push_back({line.text, {list.path, line.number, 1}});
    return groups;
}

Result<> refuse_link(const std::string& path, const Root& root) {
    const std::string_view name = last_component(path);
    const std::string_view directory = std::string_view(path).substr(0, path.size() - name.size());
    const std::string located = root.is_this_machine() ? path : concat(root.locate(directory), '/', name);
    struct stat status{};
    if (lstat(located.c_str(), &status) != 0 || !S_ISLNK(status.st_mode)) return {};
    return with_status<void>(fail_at({path}, "is a symbolic link, not a regular file"), Status::auth_err);
}

} // namespace gatehouse::pam_listfile
