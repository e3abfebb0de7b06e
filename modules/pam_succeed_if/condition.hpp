// The conditions of pam_succeed_if, each of three words.
#pragma once

#include "gates/named_groups.hpp"

#include <vector>

namespace gatehouse::pam_succeed_if {

enum class Field : std::uint8_t { user, uid, gid, shell, home, ruser, rhost, tty, service };
enum class Test : std::uint8_t { less, greater, same_number, same_text, glob, in_list, in_group, in_netgroup };

struct Condition {
    std::string_view field_word, test_word, operand;
    Field field = Field::user;
    Test test = Test::same_text;
    bool is_negated = false;

    [[nodiscard]] std::string to_string() const { return concat(field_word, ' ', test_word, ' ', operand); }
    [[nodiscard]] bool is_about_membership() const { return test == Test::in_group || test == Test::in_netgroup; }
    /// For the test in_group.
    [[nodiscard]] std::vector<NamedGroup> groups(const Location& rule = {}) const;
    /// A warning if it has a glob that Linux-PAM may read differently.
    [[nodiscard]] std::optional<Diagnostic> check_glob(const Location& rule) const;
    /// For every test but those of membership. A value that should be a number and is not is the error service_err,
    /// which names the field and not the value: that may be a password.
    [[nodiscard]] Result<bool> holds_for(std::string_view value) const;
};

/// Any fault, in any condition, is the error service_err.
Result<std::vector<Condition>> parse_conditions(std::span<const std::string_view> words);

} // namespace gatehouse::pam_succeed_if
