// Counting sessions against maxlogins and maxsyslogins.
#pragma once

#include "plan.hpp"

#include <gatehouse/call.hpp>

namespace gatehouse::pam_limits {

/// How many of utmp's sessions count towards the plan's limit, which must be there, when this account logs in.
/// What cannot be read or looked up is logged, and not counted.
Result<rlim_t> count_logins(const Call& call, const Account& account, const Plan& plan);

} // namespace gatehouse::pam_limits
