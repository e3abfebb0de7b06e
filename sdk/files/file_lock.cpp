#include <gatehouse/file_lock.hpp>

#include <sys/file.h>

namespace gatehouse {
namespace {

bool set_file_lock(BorrowedFd file, LockKind kind, bool is_held) {
    if (kind == LockKind::flock) return flock(file.get(), is_held ? LOCK_EX | LOCK_NB : LOCK_UN) == 0;
    struct flock whole{.l_type = is_held ? short{F_WRLCK} : short{F_UNLCK}, .l_whence = SEEK_SET};
    return fcntl(file.get(), F_OFD_SETLK, &whole) == 0;
}

} // namespace

// A blocking call could only be bounded by a signal, and those are the host's.
Result<LockedFile> LockedFile::lock(Fd file, LockKind kind, Duration time_limit) {
    Deadline deadline(time_limit);
    while (!set_file_lock(file, kind, true)) {
        if (errno != EWOULDBLOCK && errno != EACCES && errno != EINTR) return fail_errno("cannot lock");
        if (!deadline.pause()) return Failure({.message = "another process keeps it locked", .code = ETIMEDOUT});
    }
    return LockedFile(std::move(file), kind);
}

LockedFile::~LockedFile() {
    if (file_) set_file_lock(file_, kind_, false);
}

} // namespace gatehouse
