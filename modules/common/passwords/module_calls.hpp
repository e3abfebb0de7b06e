// What the password modules agree on when they are called.
#pragma once

#include <gatehouse/call.hpp>

#include <unistd.h>

namespace gatehouse::passwords {

/// Kept on the handle by pam_unix when its prompt got no answer, for pam_faillock's `only_guesses`.
inline constexpr const char* unanswered_prompt_mark = "gatehouse_unanswered_prompt";

/// Kept on the handle by pam_unix before it stores a password, so that saying afterwards that it did cannot fail.
struct StoredPassword {
    static constexpr const char* name = "gatehouse_stored_password";
    std::string user;
    bool is_in_effect = false;
};

/// Whether an earlier rule of this change has stored the user's new password. To refuse it then would be a lie.
inline bool has_stored_password(const ModuleCall& call) {
    const auto* stored = call.kept<StoredPassword>(StoredPassword::name);
    return stored != nullptr && stored->is_in_effect && stored->user == call.item(Item::user);
}

/// For the first pass: a handle may serve several changes.
inline void begin_change(const ModuleCall& call) {
    if (auto* stored = call.kept<StoredPassword>(StoredPassword::name)) stored->is_in_effect = false;
}

inline constexpr unsigned usual_failure_delay = 2'000'000;

/// Root is held to the users' rules where it only acts for one, as login does for an expired password.
inline bool is_administrator(const ModuleCall& call) {
    return getuid() == 0 && !call.has_flag(PAM_CHANGE_EXPIRED_AUTHTOK);
}

} // namespace gatehouse::passwords
