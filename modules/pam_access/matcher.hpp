// Whether the fields of a rule match one login. There are three answers: yes, no, and an error.
#pragma once

#include "origin.hpp"

#include <gatehouse/account.hpp>

namespace gatehouse::pam_access {

struct Matcher {
    Account account;
    Origin origin;
    Origin this_host;
    bool names_may_be_groups = true;

    Result<bool> matches(const PatternList<UserPattern>& users);
    Result<bool> matches(const PatternList<OriginPattern>& origins);
};

} // namespace gatehouse::pam_access
