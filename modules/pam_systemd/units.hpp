// What logind cannot do, asked of systemd itself: it lets no one else make, remove or fill its control groups.
#pragma once

#include "pam_systemd/bus.hpp"

#if GATEHOUSE_SYSTEMD

#include "base/fd.hpp"
#include "pam_systemd/settings.hpp"

namespace gatehouse::pam_systemd {

/// The outcome of a call on a session, user or unit. These go by themselves once they are empty, which is no error.
Result<> unless_gone(const Bus& bus, Result<Reply> reply);

/// Keeps the user's runtime directory in being until every copy of the result is closed.
Result<Fd> lease_runtime_directory(Bus& bus, uid_t uid);

/// Moves the caller into the user's slice, outside any session. The runtime directory lasts while it or a child does.
Result<> enter_user_scope(Bus& bus, uid_t uid);
/// Has the kernel kill a scope of the user's slice at one stroke, where it can; a caller inside moves to the root
/// group. It asks nothing of systemd, which a process that keeps forking can keep busy with its orphans.
Result<> strike_scope(uid_t uid, std::string_view scope);
Result<> kill_user_scopes(Bus& bus, uid_t uid);

/// Moves the caller out of the way of a kill, if it is in the user's slice.
Result<> leave_user_slice(Bus& bus, uid_t uid);

Result<> limit_user_slice(Bus& bus, uid_t uid, const Limits& limits);

} // namespace gatehouse::pam_systemd

#endif
