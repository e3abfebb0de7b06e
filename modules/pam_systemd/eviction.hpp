// Emptying a control group and removing it.
//
// Defends against a process that forks faster than it can be listed, against a pid that is reused between the list
// and the signal, and against killing the caller. Running out of patience is the error ETIMEDOUT.
#pragma once

#include "os/deadline.hpp"
#include "pam_systemd/cgroup.hpp"

namespace gatehouse::pam_systemd {

// `freezer` is a group with the same processes that can stop them, which may be `group` itself.

/// It is an error, and nothing is killed, if the caller is in either.
Result<> kill_and_remove(const Cgroup& group, const Cgroup& freezer, Patience patience);

/// Makes `destination` if a process needs it.
Result<> migrate_and_remove(const Cgroup& group, const Cgroup& freezer, const Cgroup& destination, Patience patience);

/// Undoes a freeze that a killed process left behind.
void thaw(const Cgroup& group);

} // namespace gatehouse::pam_systemd
