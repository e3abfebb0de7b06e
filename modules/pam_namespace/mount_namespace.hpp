// The session's own view of the mounts.
#pragma once

#include "os/path_walk.hpp"

namespace gatehouse::pam_namespace {

bool has_other_threads();

/// Gives the calling thread a copy of its mounts. The host's later mounts still arrive; none travels back.
Result<> enter_own_mount_namespace();

/// Lazily unmounts whatever is mounted there, and returns whether anything was.
/// A working directory inside it moves to its parent.
Result<bool> unmount_directory(const Directory& directory);

} // namespace gatehouse::pam_namespace
