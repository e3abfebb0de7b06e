// Whether a login still goes on. The kernel says so, and never a count that a killed process would leave wrong.
#pragma once

#include "pam_systemd/state.hpp"

namespace gatehouse::pam_systemd {

/// All zeros without /proc.
Result<ProcessIdentity> identify_this_process();

/// The start time in the text of /proc/PID/stat, unless the process has exited.
std::optional<std::uint64_t> start_of_running_process(std::string_view stat_line);

/// Whether the process that opened it, or a fork that still has the handle, is there.
Result<bool> is_live(const UserFiles& files, const std::string& id);

Result<bool> has_processes(const UserRecord& user);

} // namespace gatehouse::pam_systemd
