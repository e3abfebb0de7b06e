// The module's options.
#pragma once

#include <gatehouse/options.hpp>

namespace gatehouse::pam_selinux {

struct Settings {
    Flag open{"open", "Act only when the session opens."};
    Flag close{"close", "Act only when the session closes."};
    Flag restore{
        "restore",
        "When the session opens, undo what an earlier rule set. A later rule without this option sets it again."};
    Flag nottys{"nottys", "Do not relabel the terminal. A `PAM_TTY` that is no character device is never relabelled."};
    Flag select_context{"select_context", "Offer the user another role and level, up to ten times."};
    Flag env_params{
        "env_params",
        "Take the role from `SELINUX_ROLE_REQUESTED` and the level from `SELINUX_LEVEL_REQUESTED` in the PAM "
        "environment. `SELINUX_USE_CURRENT_RANGE=1` there acts as the next option. It overrides `select_context`."};
    Flag use_current_range{"use_current_range",
                           "Use the range of the calling process, in place of the user's default or a requested one."};
    Flag verbose{"verbose", "Show the user the context."};
    Flag debug{"debug", "Log the context."};
    Flag multiple{"multiple", "Accepted, with no effect: old policies carry it."};
};

} // namespace gatehouse::pam_selinux
