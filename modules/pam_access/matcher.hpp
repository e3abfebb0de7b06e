// Whether the fields of a rule match one login.
#pragma once

#include "gates/rule_lookups.hpp"
#include "origin.hpp"

namespace gatehouse::pam_access {

struct Matcher {
    std::string user;
    RuleLookups lookups;
    Origin origin;
    Origin this_host;
    bool names_may_be_groups = true;

    Truth matches(const Rule& rule, const PatternList<UserPattern>& users);
    Truth matches(const Rule& rule, const PatternList<OriginPattern>& origins);
};

} // namespace gatehouse::pam_access
