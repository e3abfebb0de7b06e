#include "matcher.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pam_access {
namespace {

// A EXCEPT B EXCEPT C is A but not (B but not C). One sure match settles a part, whatever else is in doubt.
template <typename Pattern, typename Test>
Truth list_matches(const Rule& rule, const PatternList<Pattern>& list, Test test) {
    std::vector<Truth> parts;
    while (parts.size() < list.size() && (parts.empty() || parts.back() != Truth::no)) {
        // A malformed rule is logged as such, and its words may be no names at all.
        const bool reports = rule.part_refuses(parts.size()) && !rule.meant;
        Truth part = Truth::no;
        for (const Pattern& pattern : list[parts.size()])
            if (part != Truth::yes)
                part = std::max(part, test(pattern, reports ? IfUnknown::report : IfUnknown::ignore));
        parts.push_back(part);
    }
    Truth answer = Truth::no;
    for (; !parts.empty(); parts.pop_back()) answer = std::min(parts.back(), opposite(answer));
    return answer;
}

Truth names_the_user(Matcher& login, const UserPattern& pattern, IfUnknown if_unknown) {
    using Kind = UserPattern::Kind;
    RuleLookups& lookups = login.lookups;
    switch (pattern.kind) {
    case Kind::all: return Truth::yes;
    case Kind::group: return lookups.is_in_group(pattern.name, if_unknown);
    case Kind::netgroup: return lookups.is_in_netgroup(pattern.name, {.user = login.user}, if_unknown);
    case Kind::netgroup_on_this_host:
        return lookups.is_in_netgroup(pattern.name, {login.this_host.name(), login.user}, if_unknown);
    case Kind::user:
    case Kind::name: break;
    }
    if (equal_ignoring_case(pattern.name, login.user)) return Truth::yes;
    if (pattern.kind == Kind::user || !login.names_may_be_groups) return Truth::no;
    return lookups.is_in_group_unless_user(pattern.name, if_unknown);
}

} // namespace

Truth Matcher::matches(const Rule& rule, const PatternList<UserPattern>& users) {
    return list_matches(rule, users, [this](const UserPattern& pattern, IfUnknown if_unknown) {
        const Truth named = names_the_user(*this, pattern, if_unknown);
        if (named == Truth::no || !pattern.this_host) return named;
        return std::min(named, lookups.settle(this_host.matches(*pattern.this_host)));
    });
}

Truth Matcher::matches(const Rule& rule, const PatternList<OriginPattern>& origins) {
    return list_matches(rule, origins, [this](const OriginPattern& pattern, IfUnknown if_unknown) {
        if (pattern.kind == OriginPattern::Kind::netgroup && origin.is_host())
            return lookups.is_in_netgroup(pattern.text, {.host = origin.name()}, if_unknown);
        return lookups.settle(origin.matches(pattern));
    });
}

} // namespace gatehouse::pam_access
