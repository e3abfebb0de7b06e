// What kind of host this is, by the signs that sd_booted(3) and logind's clients go by.
#pragma once

#include <unistd.h>

namespace gatehouse::pam_systemd {

inline bool is_booted_with_systemd() {
    return access("/run/systemd/system/", F_OK) == 0;
}

inline bool has_logind() {
    return access("/run/systemd/seats/", F_OK) == 0;
}

} // namespace gatehouse::pam_systemd
