// Counting sessions against maxlogins and maxsyslogins.
#pragma once

#include "pam_limits/plan.hpp"

namespace gatehouse::pam_limits {

/// How many of utmp's sessions count towards the plan's limit, which must be there, when this account logs in.
Result<rlim_t> count_logins(const Account& account, const Plan& plan);

} // namespace gatehouse::pam_limits
