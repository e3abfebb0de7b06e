// What there is to say about the sessions of a host.
#pragma once

#include "pam_systemd/journal.hpp"

#include <sys/types.h>

namespace gatehouse::pam_systemd {

enum class Standing : std::uint8_t {
    open,
    abandoned, ///< Its login process is gone, and nothing has repaired it yet.
    lingering, ///< Not a login, but the user's processes that belong to no session.
};

struct SessionSummary {
    std::string user;
    uid_t uid = 0;
    Standing standing = Standing::open;
    // These three are empty for what is lingering.
    std::string id;
    std::string service;
    std::optional<std::int64_t> start_time;
    // Logins with create-session=0 have none of their own.
    std::size_t processes = 0;
    std::uint64_t memory_bytes = 0;
};

/// By uid, then by start. A record that cannot be read is noted and left out.
Result<std::vector<SessionSummary>> summarise_sessions(Journal& journal);

} // namespace gatehouse::pam_systemd
