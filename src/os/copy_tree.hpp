// Filling a new directory from a skeleton, before it is handed over to its user.
#pragma once

#include "base/fd.hpp"

namespace gatehouse {

struct CopyOwner {
    uid_t uid = 0;
    gid_t gid = 0;
    mode_t umask = 0; ///< Taken from the mode of each original.
    // Added to the mode of each original, before the umask is taken from it.
    mode_t added_to_files = 0;
    mode_t added_to_directories = 0;
};

/// Copies files, directories and links, and leaves out anything else. Set-id bits of files are dropped.
/// No user may be able to enter `destination` yet: see make_private_directory(). Both descriptors may be O_PATH.
Result<> copy_contents(BorrowedFd source, BorrowedFd destination, const CopyOwner& owner);

} // namespace gatehouse
