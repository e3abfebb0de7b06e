// What the password modules agree on when they are called.
#pragma once

#include <gatehouse/call.hpp>

#include <unistd.h>

namespace gatehouse::passwords {

/// Kept on the handle by pam_unix when its prompt got no answer, for pam_faillock's `only_guesses`.
inline constexpr const char* unanswered_prompt_mark = "gatehouse_unanswered_prompt";

inline constexpr unsigned usual_failure_delay = 2'000'000;

/// Root is held to the users' rules where it only acts for one, as login does for an expired password.
inline bool is_administrator(const ModuleCall& call) {
    return getuid() == 0 && !call.has_flag(PAM_CHANGE_EXPIRED_AUTHTOK);
}

} // namespace gatehouse::passwords
