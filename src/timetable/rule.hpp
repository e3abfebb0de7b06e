// A rule of time.conf or group.conf, and what it says of one login.
#pragma once

#include "base/diagnostic.hpp"
#include "timetable/time_zone.hpp"

namespace gatehouse::timetable {

/// Operands joined by & and |, which apply from left to right with no precedence.
template <typename Operand>
struct Term {
    Operand operand;
    bool is_negated = false;
    bool joins_by_and = false;
};
template <typename Operand>
using LogicList = std::vector<Term<Operand>>;

struct Period {
    unsigned days = 0; ///< A bit for each weekday on which it starts.
    unsigned start = 0;
    unsigned end = 0;

    [[nodiscard]] bool contains(Moment moment) const;
};

struct Request {
    std::string service;
    std::string terminal;
    std::string user;
};

struct Rule {
    Location where;
    /// A field that could not be read is left empty, and then leaves nobody out.
    std::optional<Diagnostic> fault;

    LogicList<std::string> services, terminals, users;
    std::string users_group;    ///< %NAME
    std::string users_netgroup; ///< @NAME
    LogicList<Period> times;
    std::vector<std::string> groups;

    /// Whether the service, the terminal and the user all match. An error names the rule's place.
    [[nodiscard]] Result<bool> concerns(const Request& request) const;
    [[nodiscard]] bool includes(Moment moment) const;
};

} // namespace gatehouse::timetable
