#include <gatehouse/options.hpp>

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse {

Option::Option(Kind kind, const char* name, const char* help, OptionMarks marks, const char* placeholder)
    : name_(name), help_(help), marks_(marks), kind_(kind) {
    if (marks_.placeholder == nullptr) marks_.placeholder = placeholder;
}

std::optional<Diagnostic> Option::assign(std::string_view text, unsigned position) {
    if (is_given() && marks_.first_counts) return std::nullopt;
    position_ = position;
    Fault fault = read(text);
    is_faulty_ = !fault.text.empty() && !fault.is_only_risky;
    if (fault.text.empty()) return std::nullopt;
    return Diagnostic{.severity = is_faulty_ ? Severity::error : Severity::warning,
                      .name = marks_.finding != nullptr ? marks_.finding : "bad-argument",
                      .message = std::move(fault.text)};
}

Option::Fault Number::read(std::string_view text) {
    return take(read_number(text, least_, most_));
}

std::string Number::usual_text() const {
    return usual() ? concat(*usual()) : "";
}

Option::Fault Mode::read(std::string_view text) {
    return take(read_mode(text));
}

std::string Mode::usual_text() const {
    return usual() ? printed("%03o", *usual()) : "";
}

Option::Fault Boolean::read(std::string_view text) {
    return take(read_boolean(text));
}

std::string Boolean::usual_text() const {
    if (!usual()) return "";
    return *usual() ? "yes" : "no";
}

Text::Text(const char* name, const char* usual, const char* help, OptionMarks marks, const char* placeholder)
    : TypedOption(name, *usual != '\0' ? std::optional<std::string>(usual) : std::nullopt, help, marks, placeholder) {}

Option::Fault Text::read(std::string_view text) {
    Reading<std::string> reading{.value = std::string(text), .is_only_risky = true};
    if (text.starts_with('"') || text.starts_with('\''))
        reading.fault = concat("takes the quotes in ", quote(text), " as part of its value; use [name=two words]");
    return take(std::move(reading));
}

Option::Fault Path::read(std::string_view text) {
    Reading<std::string> reading{.value = std::string(text), .is_only_risky = true};
    if (!text.empty() && !text.starts_with('/'))
        reading.fault = concat("should be an absolute path, not ", quote(text));
    return take(std::move(reading));
}

Option::Fault OtherWords::read(std::string_view text) {
    words_.push_back(text);
    return {};
}

Reading<std::size_t> detail::read_choice(std::string_view text, std::string_view choices) {
    const std::vector<std::string_view> words = split(choices, '|');
    const auto chosen = std::ranges::find(words, text);
    if (chosen != words.end()) return {static_cast<std::size_t>(chosen - words.begin())};
    return {.fault = concat("needs one of ", join(words, ", "), text.empty() ? "" : concat(", not ", quote(text)))};
}

std::string_view detail::choice_at(std::string_view choices, std::size_t index) {
    return split(choices, '|').at(index);
}

Option* OptionList::find(std::string_view name, Option::Kind kind, bool ignores_case) const {
    for (Option* option : *this) {
        if (option->kind() != kind) continue;
        if (ignores_case ? equal_ignoring_case(name, option->name()) : name == option->name()) return option;
        if (option->marks().alias != nullptr && name == option->marks().alias) return option;
    }
    return nullptr;
}

OptionList::Faults OptionList::parse(const Arguments& arguments, bool ignores_case) const {
    using Extent = OtherWords::Extent;
    const auto* const found = std::ranges::find(*this, Option::Kind::words, &Option::kind);
    auto* const others = found != end() ? static_cast<OtherWords*>(*found) : nullptr;

    if (unknown_ != nullptr) unknown_->among.assign(arguments.words().begin(), arguments.words().end());
    Faults faults;
    unsigned position = 0;
    for (const std::string_view word : arguments.words()) {
        ++position;
        const std::string_view name = before(word, '=');
        const bool has_value = name.size() < word.size();
        const bool options_ended = others != nullptr && others->extent() == Extent::after_options && others->is_given();
        Option* const option =
            options_ended ? nullptr : find(name, has_value ? Option::Kind::value : Option::Kind::flag, ignores_case);
        if (option != nullptr) {
            if (auto fault = option->assign(has_value ? word.substr(name.size() + 1) : "", position)) {
                fault->message = concat("option ", option->spelling(), ' ', fault->message);
                faults.bad_values.push_back(std::move(*fault));
            }
        }
        const bool is_known =
            option != nullptr || (!options_ended && is_known_argument(ignores_case ? to_lower(word) : word, {}));
        if (others != nullptr && (!is_known || others->extent() == Extent::everything))
            others->assign(word, position);
        else if (!is_known)
            faults.unknown_words.push_back(word);
        if (unknown_ != nullptr && !is_known) unknown_->words.push_back({word, position});
    }
    return faults;
}

} // namespace gatehouse
