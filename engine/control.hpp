// The control field of a rule: which action each result of its module leads to.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/names.hpp>

namespace gatehouse {

struct Action {
    enum class Kind : std::uint8_t { bad, die, ok, done, ignore, reset, jump };

    Kind kind = Kind::bad;
    std::uint32_t distance = 0; ///< How many rules a jump skips.

    /// "ok", "jump 2", ...
    [[nodiscard]] std::string to_string() const;
    bool operator==(const Action&) const = default;
};

struct Control {
    std::array<Action, status_count> actions{};
    /// Linux-PAM takes upper case in the four keywords, but not in brackets.
    bool has_upper_case_pairs = false;

    [[nodiscard]] Action on(Status result) const { return actions[index_of(result)]; }
};

/// Reads a keyword, or the VALUE=ACTION pairs from between brackets.
/// A diagnostic's column is the offset of the fault in `text`; its file and line are unset.
tl::expected<Control, Diagnostic> parse_control(std::string_view text);

} // namespace gatehouse
