// Locks on files, with a bounded wait. They belong to the open file, so they also hold between threads, and they end
// with the process.
#pragma once

#include <gatehouse/deadline.hpp>
#include <gatehouse/fd.hpp>

namespace gatehouse {

/// The kernel keeps the two kinds apart, so use the one that the file's other users do.
enum class LockKind : std::uint8_t {
    flock, ///< As flock(2).
    record ///< As fcntl(2) and lckpwdf(3). The file must be open for writing.
};

/// An open file that is locked exclusively.
class LockedFile {
public:
    /// Running out of time_limit is the error ETIMEDOUT.
    static Result<LockedFile> lock(Fd file, LockKind kind, Duration time_limit);

    LockedFile(LockedFile&&) = default;
    LockedFile& operator=(LockedFile&&) = delete;
    LockedFile(const LockedFile&) = delete;
    LockedFile& operator=(const LockedFile&) = delete;
    /// Unlocks first: a child that the host forked meanwhile would keep the lock alive.
    ~LockedFile();

    [[nodiscard]] BorrowedFd fd() const { return file_; }

private:
    LockedFile(Fd file, LockKind kind) : file_(std::move(file)), kind_(kind) {}

    Fd file_;
    LockKind kind_;
};

} // namespace gatehouse
