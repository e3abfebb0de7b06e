// Logins and logouts on a host where no logind does the work.
#pragma once

#include "pam_systemd/journal.hpp"
#include "pam_systemd/mapping.hpp"
#include "pam_systemd/settings.hpp"

namespace gatehouse::pam_systemd {

struct StandaloneLogin {
    std::string id;
    Mapping held_record;
};

/// A failure leaves nothing behind.
Result<StandaloneLogin> log_in(const Account& account, std::string_view service, const Settings& settings,
                               Journal& journal);

/// With an id that is not one of this user's logins it only repairs.
Result<> log_out(uid_t uid, const std::string& id, KillPolicy kill, Patience patience, Journal& journal);

} // namespace gatehouse::pam_systemd
