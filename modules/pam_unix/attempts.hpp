// Checking a password as one of a series: the first failure is logged at once, and the rest are summed up at pam_end.
#pragma once

#include "user.hpp"

namespace gatehouse::pam_unix {

/// As User::check(), but the third failure in a row on one handle, and each after it, is maxtries.
Result<Status> attempt_password(Call& call, const User& user, std::string_view guess, passwords::EmptyPassword empty);

/// Whom utmp has on the terminal; empty if nobody.
std::string_view login_name(const Call& call);

} // namespace gatehouse::pam_unix
