// Mounting and unmounting by descriptor, so that a path cannot be swapped between the check and the act.
// Kernels before 5.2, and sandboxes that refuse the newer calls, are served through /proc, never by the first path.
#pragma once

#include <gatehouse/fd.hpp>

namespace gatehouse {

/// Which mount the file is on. Unlike a device number, this tells bind mounts apart.
Result<std::uint64_t> mount_id_of(BorrowedFd file);
Result<bool> is_mount_root(BorrowedFd directory);

/// Shows `source`, without the mounts beneath it, at `target`. Both are directories, or neither is.
Result<> bind_mount(BorrowedFd source, BorrowedFd target);

struct TmpfsOptions {
    bool nosuid = false;
    bool nodev = false;
    bool noexec = false;
    std::string data; ///< For the file system itself: "mode=0700,size=10%".
};

/// `target` still names the covered directory afterwards: enter it anew to reach the tmpfs.
Result<> mount_tmpfs(BorrowedFd target, const TmpfsOptions& options);

/// Lazily unmounts the mount that has this root, and all beneath it. Returns false if it is the root of none.
Result<bool> detach_mount(BorrowedFd directory);

} // namespace gatehouse
