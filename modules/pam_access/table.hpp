// access.conf. Each word gets its kind here, so that matching never guesses what a word is.
#pragma once

#include "gates/rule_lookups.hpp"
#include "network.hpp"

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::pam_access {

struct OriginPattern {
    /// A `name` is a host's, or without a remote host a terminal's or a service's; a `terminal` is never a host.
    enum class Kind : std::uint8_t { all, local, netgroup, domain, network, terminal, name };

    Kind kind = Kind::name;
    std::string text;
    Network network;
};

struct UserPattern {
    /// A `name` is a user's or a group's.
    enum class Kind : std::uint8_t { all, group, netgroup, netgroup_on_this_host, user, name };

    Kind kind = Kind::name;
    std::string name;
    std::optional<OriginPattern> this_host; ///< From USER@HOST.
};

/// The alternatives before the first EXCEPT, then those after each.
template <typename Pattern>
using PatternList = std::vector<std::vector<Pattern>>;

struct Fields {
    PatternList<UserPattern> users;
    PatternList<OriginPattern> origins;
};

/// A grant holds if it matches on every reading; a refusal, if it may match on any.
struct Rule {
    Location where;
    bool grants = false;
    std::optional<Fields> written; ///< Word for word. Nothing if the line lacks the shape of a rule.
    std::optional<Fields> meant;   ///< Only for a malformed line.
    Basis basis = Basis::sound;    ///< Of `written`, which is a guess if Linux-PAM skips the line.

    /// Whether a match in that part of a list, counted from 0 by its EXCEPTs, tells against the login.
    [[nodiscard]] bool part_refuses(std::size_t part) const { return (part % 2 == 1) == grants; }
};

struct Separators {
    std::string_view fields = ":";
    std::string_view items = ", \t";
};

struct Table {
    std::vector<Rule> rules; ///< Malformed ones too, unless they are no rule on any reading.
    Diagnostics findings;
};

/// tty1, ttyUSB0, hvc0, pts/3, :0 and the like, and the names that cron gives as its terminal.
bool is_terminal_name(std::string_view word);

Table parse_table(const TextFile& file, const Separators& separators);

} // namespace gatehouse::pam_access
