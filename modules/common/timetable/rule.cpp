#include "rule.hpp"

#include <gatehouse/applicant.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::timetable {
namespace {

template <typename Operand, typename Test>
Truth evaluate(const LogicList<Operand>& list, Test test) {
    Truth value = Truth::no;
    for (const Term<Operand>& term : list) {
        const Truth next = term.is_negated ? opposite(test(term.operand)) : test(term.operand);
        value = term.joins_by_and ? std::min(value, next) : std::max(value, next);
    }
    return value;
}

// The two sides of the star may overlap in the name, as they do in Linux-PAM.
bool matches_wildcard(std::string_view pattern, std::string_view name) {
    const std::size_t star = pattern.find('*');
    if (star == std::string_view::npos) return pattern == name;
    const std::size_t last_star = pattern.rfind('*');
    // Only a malformed rule has text between two stars.
    const auto middle = split_words(pattern.substr(star, last_star - star), "*");
    return name.starts_with(pattern.substr(0, star)) && name.ends_with(pattern.substr(last_star + 1)) &&
           std::ranges::all_of(middle, [&](std::string_view part) { return name.find(part) != name.npos; });
}

bool covers(const LogicList<std::string>& patterns, std::string_view name) {
    const auto test = [&](std::string_view pattern) { return truth(matches_wildcard(pattern, name)); };
    return evaluate(patterns, test) == Truth::yes;
}

} // namespace

Result<Login> login_with_terminal(ModuleCall& call) {
    if (TRY(user_or(call, Status::user_unknown)).empty())
        return fail(Status::user_unknown, "cannot determine user name");
    TRY(with_status(terminal_name(call), Status::abort));
    return login_so_far(call);
}

Moment current_moment(const Host& host, const Logger& logger) {
    const std::time_t now = host.now();
    const auto offset = local_offset(now, host.root());
    if (!offset) logger.log(Level::error, offset.error().to_string(), "; going by UTC");
    return moment_at(now + offset.value_or(0));
}

bool Period::contains(Moment moment) const {
    const auto starts_on = [&](unsigned weekday) { return (days & (1U << (weekday % 7))) != 0; };
    const bool has_started = starts_on(moment.weekday) && moment.time >= start;
    if (start < end) return has_started && moment.time < end;
    // One that runs past midnight includes the minute of its end.
    return has_started || (starts_on(moment.weekday + 6) && moment.time <= end);
}

Truth Rule::concerns(const Login& login, RuleLookups& lookups, IfUnknown if_unknown) const {
    if (!covers(services, login.service) || !covers(terminals, short_terminal_name(login.tty.value_or(""))))
        return Truth::no;
    lookups.enter(where);
    return evaluate(users, [&](const std::string& word) {
        if (word.starts_with('%')) return lookups.is_in_group(word.substr(1), if_unknown);
        if (word.starts_with('@')) return lookups.is_in_netgroup(word.substr(1), {.user = login.user}, if_unknown);
        return truth(matches_wildcard(word, login.user));
    });
}

bool Rule::includes(Moment moment) const {
    const auto test = [&](const Period& period) {
        return period.is_unreadable ? Truth::maybe : truth(period.contains(moment));
    };
    return evaluate(times, test) == Truth::yes;
}

} // namespace gatehouse::timetable
