// The session's own view of the mounts, and the entries of a real directory that pass through into its instance.
#pragma once

#include "plan.hpp"

#include <gatehouse/path_walk.hpp>

namespace gatehouse::pam_namespace {

bool has_other_threads();

/// Gives the calling thread a copy of its mounts. The host's later mounts still arrive; none travels back.
Result<> enter_own_mount_namespace();

/// Lazily unmounts whatever is mounted there, and returns whether anything was.
/// A working directory inside it moves to its parent.
Result<bool> unmount_directory(const Directory& directory);

/// For keep=: shows chosen entries of the real directory inside the instance.
///
/// Users can write to both sides. So each entry is opened once without following a link, judged on that descriptor,
/// and mounted through it; and all that is made in the instance is an empty placeholder under a free name.
///
/// `real` was entered before the instance covered it, and `mounted` after. An entry that cannot be passed is logged
/// and left out: what users put in either directory must not fail a login.
Result<> mount_passthrough_entries(const SessionLogin& login, const Rule& rule, const Directory& real,
                                   const Directory& mounted);

} // namespace gatehouse::pam_namespace
