#include "matcher.hpp"

#include "base/strings.hpp"
#include "os/netgroup.hpp"

namespace gatehouse::pam_access {
namespace {

// One sure match settles it, whatever else could not be looked up.
template <typename Pattern, typename Test>
Result<bool> any_matches(const std::vector<Pattern>& alternatives, Test test) {
    Result<bool> answer = false;
    for (const Pattern& pattern : alternatives) {
        Result<bool> match = test(pattern);
        if (match && *match) return true;
        if (!match && (answer || answer.error().code == undecidable)) answer = std::move(match);
    }
    return answer;
}

// A EXCEPT B EXCEPT C is A but not (B but not C), so each part that matches turns the answer round.
template <typename Pattern, typename Test>
Result<bool> list_matches(const PatternList<Pattern>& list, Test test) {
    bool answer = false;
    for (const auto& alternatives : list) {
        if (!TRY(any_matches(alternatives, test))) break;
        answer = !answer;
    }
    return answer;
}

Result<bool> names_the_user(const Matcher& login, const UserPattern& pattern) {
    using Kind = UserPattern::Kind;
    const std::string& user = login.account.name;
    switch (pattern.kind) {
    case Kind::all: return true;
    case Kind::group: return is_member(login.account, pattern.name);
    case Kind::netgroup: return is_in_netgroup(pattern.name, {.user = user});
    case Kind::netgroup_on_this_host: return is_in_netgroup(pattern.name, {login.this_host.name(), user});
    case Kind::name: break;
    }
    if (equal_ignoring_case(pattern.name, user)) return true;
    return login.names_may_be_groups ? is_member(login.account, pattern.name) : false;
}

} // namespace

Result<bool> Matcher::matches(const PatternList<UserPattern>& users) {
    return list_matches(users, [this](const UserPattern& pattern) -> Result<bool> {
        if (!TRY(names_the_user(*this, pattern))) return false;
        return pattern.this_host ? this_host.matches(*pattern.this_host) : true;
    });
}

Result<bool> Matcher::matches(const PatternList<OriginPattern>& origins) {
    return list_matches(origins, [this](const OriginPattern& pattern) { return origin.matches(pattern); });
}

} // namespace gatehouse::pam_access
