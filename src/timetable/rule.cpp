#include "timetable/rule.hpp"

#include "os/netgroup.hpp"

#include <gatehouse/account.hpp>

namespace gatehouse::timetable {
namespace {

template <typename Operand, typename Test>
bool evaluate(const LogicList<Operand>& list, Test test) {
    bool value = false;
    for (const Term<Operand>& term : list) {
        const bool next = test(term.operand) != term.is_negated;
        value = term.joins_by_and ? value && next : value || next;
    }
    return value;
}

// The two sides of the star may overlap in the name, as they do in Linux-PAM.
bool matches_wildcard(std::string_view pattern, std::string_view name) {
    const std::size_t star = pattern.find('*');
    if (star == std::string_view::npos) return pattern == name;
    return name.starts_with(pattern.substr(0, star)) && name.ends_with(pattern.substr(star + 1));
}

bool covers(const LogicList<std::string>& patterns, std::string_view name) {
    return patterns.empty() ||
           evaluate(patterns, [&](std::string_view pattern) { return matches_wildcard(pattern, name); });
}

Result<bool> is_user_in_group(std::string_view user, std::string_view group) {
    const auto account = TRY(find_account(user));
    return account ? is_member(*account, group) : false;
}

} // namespace

bool Period::contains(Moment moment) const {
    const auto starts_on = [&](unsigned weekday) { return (days & (1U << (weekday % 7))) != 0; };
    const bool has_started = starts_on(moment.weekday) && moment.time >= start;
    if (start < end) return has_started && moment.time < end;
    // One that runs past midnight includes the minute of its end.
    return has_started || (starts_on(moment.weekday + 6) && moment.time <= end);
}

Result<bool> Rule::concerns(const Request& request) const {
    if (!covers(services, request.service) || !covers(terminals, request.terminal)) return false;
    if (!users_netgroup.empty()) return is_in_netgroup(users_netgroup, {.user = request.user});
    if (users_group.empty()) return covers(users, request.user);
    auto member = is_user_in_group(request.user, users_group);
    if (!member) member.error().where = where;
    return member;
}

bool Rule::includes(Moment moment) const {
    return evaluate(times, [&](const Period& period) { return period.contains(moment); });
}

} // namespace gatehouse::timetable
