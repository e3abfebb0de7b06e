// Logins and logouts on a host where logind does the work. Without GATEHOUSE_SYSTEMD both are errors that say so.
#pragma once

#include "base/fd.hpp"
#include "pam_systemd/description.hpp"
#include "pam_systemd/journal.hpp"

namespace gatehouse::pam_systemd {

struct LogindLogin {
    /// Empty with create-session=0, and for a process that is in a session already.
    std::string id;
    std::string seat;
    std::uint32_t vt = 0;
    bool is_in_user_scope = false;
    Fd runtime_lease;
};

Result<LogindLogin> register_with_logind(uid_t uid, const Description& session, const Settings& settings,
                                         Journal& journal);

/// An id that is not one of this user's sessions releases none.
Result<> release_from_logind(uid_t uid, const std::string& id, KillPolicy kill, Patience patience);

} // namespace gatehouse::pam_systemd
