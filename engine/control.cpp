#include "control.hpp"

#include <gatehouse/strings.hpp>

#include <bitset>

namespace gatehouse {
namespace {

using ControlFault = tl::unexpected<Diagnostic>;

constexpr std::array<const char*, 6> action_names{"bad", "die", "ok", "done", "ignore", "reset"};
constexpr std::array<std::string_view, 6> control_keywords{"required", "requisite", "sufficient",
                                                           "optional", "include",   "substack"};

Control keyword_control(Action::Kind on_success, Action::Kind otherwise) {
    Control control;
    control.actions.fill({otherwise});
    control.actions[index_of(Status::success)] = {on_success};
    control.actions[index_of(Status::new_authtok_reqd)] = {on_success};
    control.actions[index_of(Status::ignore)] = {Action::Kind::ignore};
    return control;
}

std::optional<Control> control_for_keyword(std::string_view word) {
    using enum Action::Kind;
    if (word == "required") return keyword_control(ok, bad);
    if (word == "requisite") return keyword_control(ok, die);
    if (word == "sufficient") return keyword_control(done, ignore);
    if (word == "optional") return keyword_control(ok, ignore);
    return std::nullopt;
}

std::vector<std::string_view> result_words() {
    std::vector<std::string_view> words{"default"};
    for (std::size_t code = 0; code < status_count; ++code) words.emplace_back(name_of(static_cast<Status>(code)));
    return words;
}

class PairReader {
public:
    explicit PairReader(std::string_view text) : text_(text), rest_(text) {}

    tl::expected<Control, Diagnostic> read() {
        while (!skip_blanks().empty()) {
            const std::string_view value = take_word();
            const auto result = status_named(value);
            if (!result && value != "default") return unknown_value(value);
            if (!skip_blanks().starts_with('='))
                return fault(value, concat(quote(value), " has no action"), concat("write ", value, "=ACTION"));
            rest_.remove_prefix(1);
            skip_blanks();
            const auto action = read_action(take_word());
            if (!action) return ControlFault(action.error());
            assign(result, *action);
        }
        return control_;
    }

private:
    std::string_view skip_blanks() {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(blanks), rest_.size()));
        return rest_;
    }

    std::string_view take_word() {
        const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t="));
        rest_.remove_prefix(word.size());
        return word;
    }

    // A later name overrides; `default` fills only what is still unset.
    void assign(std::optional<Status> result, Action action) {
        for (std::size_t code = 0; code < status_count; ++code) {
            if (result ? code != index_of(*result) : is_set_[code]) continue;
            control_.actions[code] = action;
            is_set_[code] = true;
        }
    }

    [[nodiscard]] tl::expected<Action, Diagnostic> read_action(std::string_view word) const {
        if (const auto kind = enumerator_named<Action::Kind>(action_names, word)) return Action{*kind};
        if (word.empty() || word.find_first_not_of("0123456789") != std::string_view::npos) {
            const std::vector<std::string_view> names(action_names.begin(), action_names.end());
            const auto guess = word == "end" ? "done" : closest_word(word, names);
            return fault(word, concat("unknown action ", quote(word)),
                         suggest(guess, "use ignore, bad, die, ok, done, reset or a number of rules to skip"));
        }
        const auto distance = parse_integer<std::int32_t>(word);
        if (!distance) return fault(word, "this jump count is too large", "count the rules to skip");
        if (*distance == 0) return fault(word, "a jump must skip at least one rule", "use 'ignore' to go on");
        return Action{Action::Kind::jump, static_cast<std::uint32_t>(*distance)};
    }

    [[nodiscard]] ControlFault unknown_value(std::string_view word) const {
        if (text_.find('=') == std::string_view::npos)
            return fault(word, concat("unknown control ", quote(word)),
                         suggest(closest_word(word, control_keywords),
                                 "use required, requisite, sufficient, optional, include, substack or [VALUE=ACTION]"));
        return fault(word, concat("unknown result ", quote(word)),
                     suggest(closest_word(word, result_words()), "pam.conf(5) lists the results"));
    }

    [[nodiscard]] ControlFault fault(std::string_view part, std::string message, std::string help) const {
        return ControlFault({.name = "syntax",
                             .where = {.column = static_cast<unsigned>(part.data() - text_.data())},
                             .length = static_cast<unsigned>(part.size()),
                             .message = std::move(message),
                             .help = std::move(help)});
    }

    std::string_view text_;
    std::string_view rest_;
    Control control_;
    std::bitset<status_count> is_set_;
};

} // namespace

std::string Action::to_string() const {
    return kind == Kind::jump ? concat("jump ", distance) : action_names[index_of(kind)];
}

tl::expected<Control, Diagnostic> parse_control(std::string_view text) {
    const std::string lowered = to_lower(text);
    if (const auto control = control_for_keyword(lowered)) return *control;
    auto control = PairReader(lowered).read();
    if (control) control->has_upper_case_pairs = lowered != text;
    return control;
}

} // namespace gatehouse
