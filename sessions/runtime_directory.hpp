// /run/user/UID, and the link to it from /run/user/NAME.
//
// Defends against what its owner may put there: removal follows no link, and detaches mounts without entering them.
#pragma once

#include "sessions.hpp"

namespace gatehouse::sessions {

// The caller holds the user's lock.
Result<> provide_runtime_directory(const Account& account, Report& report);
Result<> remove_runtime_directory(uid_t uid, const std::vector<std::string>& names, int seconds);

/// The mount points strictly beneath a directory, from the text of /proc/PID/mountinfo.
std::vector<std::string> mount_points_beneath(std::string_view mountinfo, std::string_view directory);

} // namespace gatehouse::sessions
