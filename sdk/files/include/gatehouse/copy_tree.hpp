// Filling a new directory from a skeleton, before it is handed over to its user.
#pragma once

#include <gatehouse/fd.hpp>

namespace gatehouse {

/// Each level holds two descriptors. The bound also ends the copy of a skeleton into itself.
inline constexpr int deepest_copied_level = 256;

struct CopyOwner {
    uid_t uid = 0;
    gid_t gid = 0;
    mode_t umask = 0; ///< Taken from the mode of each original.
};

/// Copies files, directories and links, and leaves out anything else. Set-id bits of files are dropped, and
/// no copy has a permission that its original lacks.
/// No user may be able to enter `destination` yet: see make_private_directory(). Both descriptors may be O_PATH.
Result<> copy_contents(BorrowedFd source, BorrowedFd destination, const CopyOwner& owner);

} // namespace gatehouse
