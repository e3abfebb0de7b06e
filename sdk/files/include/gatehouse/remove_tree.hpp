// Deleting, as root, a tree that a user has filled and may still be changing.
//
// It follows no link and enters no mount, bind mounts included. Depth costs neither stack nor descriptors, and it
// never climbs through "..", so a directory moved away meanwhile cannot lead it out of the tree.
#pragma once

#include <gatehouse/fd.hpp>

namespace gatehouse {

/// Bounds the work that a user can cause by adding to the tree as fast as it shrinks.
inline constexpr int removal_seconds = 60;

// Both remove all that they can, and then report the first thing they could not: EBUSY for a mount, ETIMEDOUT
// when the time is up. The descriptor may be O_PATH.

/// Removes the entry, whatever its type, and everything beneath it. It is no error if there is none.
Result<> remove_tree(BorrowedFd parent, const std::string& name, int seconds = removal_seconds);
Result<> remove_contents(BorrowedFd directory, int seconds = removal_seconds);

} // namespace gatehouse
