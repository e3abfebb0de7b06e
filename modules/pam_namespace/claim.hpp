// Letting logins that arrive together agree on which of them makes a directory, and keeping the rest out until it is
// complete. Nothing is written down, so a killed login leaves no stale lock, and SELinux has no new file to allow.
#pragma once

#include "os/path_walk.hpp"

namespace gatehouse::pam_namespace {

/// Says "this name is in use" to other logins, for as long as it lives: a lock on one byte of the parent directory.
/// Where the file system or the security policy refuses locks, it says nothing.
class BusySign {
public:
    BusySign() = default;
    static Result<BusySign> raise(const Directory& parent, const std::string& name);
    static Result<bool> is_raised(const Directory& parent, const std::string& name);

    /// The parent's descriptor, which holds the lock.
    [[nodiscard]] Fd release() { return std::move(parent_); }

private:
    Fd parent_;
};

/// A directory is made with this mode, which no umask changes and no finished directory has.
inline constexpr mode_t unfinished_mode = S_ISVTX;
bool is_unfinished(const Directory& directory);

struct Claim {
    Directory directory;
    bool is_new = false; ///< It is empty and closed to users; the caller must finish or discard it.
    BusySign sign;       ///< Raised if it is new.
};

/// Enters the directory once it is complete, or makes it. One whose maker was killed is emptied and counts as new.
Result<Claim> claim_directory(const Directory& parent, const std::string& name, int patience_seconds);

/// Removes `directory` with all in it, and nothing else, even if `name` has come to mean another directory.
Result<> discard_directory(BorrowedFd parent, const std::string& name, BorrowedFd directory, int seconds);

} // namespace gatehouse::pam_namespace
