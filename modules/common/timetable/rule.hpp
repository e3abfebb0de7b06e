// A rule of time.conf or group.conf, and what it says of one login.
#pragma once

#include "gates/rule_lookups.hpp"
#include "time_zone.hpp"

namespace gatehouse::timetable {

/// Operands joined by & and |, which apply from left to right with no precedence. An empty list is false.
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
    bool is_unreadable = false; ///< Then it may or may not contain any moment.

    [[nodiscard]] bool contains(Moment moment) const;
};

/// The login, after asking for the user's name and looking for a terminal if the application gave none.
Result<Login> login_with_terminal(ModuleCall& call);

/// If the time zone cannot be read, that is logged and UTC stands in.
Moment current_moment(const Host& host, const Logger& logger);

struct Rule {
    Location where;
    Basis basis = Basis::sound;

    LogicList<std::string> services, terminals;
    LogicList<std::string> users; ///< Also %GROUP and @NETGROUP.
    LogicList<Period> times;
    std::vector<std::string> groups;

    /// Whether the service, the terminal and the user all match.
    [[nodiscard]] Truth concerns(const Login& login, RuleLookups& lookups, IfUnknown if_unknown) const;
    /// Only if it surely does.
    [[nodiscard]] bool includes(Moment moment) const;
};

} // namespace gatehouse::timetable
