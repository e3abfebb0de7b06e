// access.conf. Each word gets its kind here, so that matching never guesses what a word is.
#pragma once

#include "base/diagnostic.hpp"
#include "base/text_file.hpp"
#include "network.hpp"

#include <gatehouse/arguments.hpp>

namespace gatehouse::pam_access {

struct OriginPattern {
    /// A `name` is a host's, or without a remote host a terminal's or a service's; a `terminal` is never a host.
    enum class Kind : std::uint8_t { all, local, netgroup, domain, network, terminal, name };

    Kind kind = Kind::name;
    std::string text;
    Network network;
};

struct UserPattern {
    enum class Kind : std::uint8_t { all, group, netgroup, netgroup_on_this_host, name };

    Kind kind = Kind::name;
    std::string name;
    std::optional<OriginPattern> this_host; ///< From USER@HOST.
};

/// The alternatives before the first EXCEPT, then those after each.
template <typename Pattern>
using PatternList = std::vector<std::vector<Pattern>>;

struct Rule {
    Location where;
    /// If there is one, `users` is empty unless that field could be read.
    std::optional<Diagnostic> fault;
    bool grants = false;
    PatternList<UserPattern> users;
    PatternList<OriginPattern> origins;
};

struct Separators {
    std::string_view fields = ":";
    std::string_view items = ", \t";

    static Separators chosen_by(const Arguments& arguments);
};

struct Table {
    std::vector<Rule> rules; ///< Malformed ones too.
    Diagnostics warnings;
};

Table parse_table(const TextFile& file, const Separators& separators);

} // namespace gatehouse::pam_access
