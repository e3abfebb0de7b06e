// Finding, making and removing the directories that a line names, while other logins do the same.
//
// Logins that arrive together agree on which of them makes a directory, and the rest wait until it is complete. Nothing
// is written down, so a killed login leaves no stale lock, and SELinux has no new file to allow.
#pragma once

#include "plan.hpp"

#include <gatehouse/path_walk.hpp>

namespace gatehouse::pam_namespace {

/// Tells other logins that a name is in use, for as long as it lives: a lock on one byte of the parent directory.
/// Where the file system or the security policy refuses locks, it says nothing.
class NameLock {
public:
    NameLock() = default;
    static Result<NameLock> take(const Directory& parent, const std::string& name);
    static Result<bool> is_held(const Directory& parent, const std::string& name);

    /// The parent's descriptor, which holds the lock.
    [[nodiscard]] Fd release() { return std::move(parent_); }

private:
    Fd parent_;
};

/// A directory is made with this mode, which no umask changes and no finished directory has.
inline constexpr mode_t unfinished_mode = S_ISVTX;
bool is_unfinished(const Directory& directory);

struct AcquiredDirectory {
    Directory directory;
    bool is_new = false; ///< It is empty and closed to users; the caller must finish or discard it.
    NameLock name_lock;  ///< Held if it is new.
};

/// Enters the directory once it is complete, or makes it. One whose maker was killed is emptied and counts as new.
Result<AcquiredDirectory> acquire_directory(const Directory& parent, const std::string& name, int timeout_seconds);

/// Removes `directory` with all in it, and nothing else, even if `name` has come to mean another directory.
Result<> discard_directory(BorrowedFd parent, const std::string& name, BorrowedFd directory, int seconds);

/// The real directory that the instance will cover.
Result<Directory> open_polydir(const SessionLogin& login, const Polydir& polydir);

/// The directory that holds the instances: the prefix up to its last slash.
Result<Directory> open_instance_parent(const SessionLogin& login, const Polydir& polydir);

/// acquire_directory(), waiting long enough to outlast another login's init script.
Result<AcquiredDirectory> acquire_for_login(const SessionLogin& login, const Directory& parent,
                                            const std::string& name);

/// Returns the descriptor for hand_over(). Without SELinux, or with an empty label, it only opens.
Result<Fd> open_and_label(const SessionLogin& login, const Directory& directory, const std::string& label);

// A tmpdir is an instance that lasts for one session. Each carries a mark that only root can set, so that a later login
// can tell one that a killed login left from a directory that merely has such a name.

/// What closing the session needs in order to remove one. The path will not do: the instance may cover it.
class TmpdirLease {
public:
    /// Takes over the directory's name lock.
    TmpdirLease(const Directory& parent, AcquiredDirectory& acquired);
    TmpdirLease(TmpdirLease&&) = default;
    TmpdirLease& operator=(TmpdirLease&&) = delete;
    ~TmpdirLease();

    Result<> remove() const;

private:
    /// The application may have closed the descriptor, and reused its number.
    [[nodiscard]] bool still_holds_parent() const;

    Fd parent_;
    struct stat parent_status_;
    struct stat status_;
    std::string path_;
};

/// Makes a directory named `stem` and six random characters.
Result<AcquiredDirectory> make_tmpdir(const ModuleCall& call, const Directory& parent, const std::string& stem);

/// Removes those whose login has gone and that no process has mounted. It logs what it cannot remove.
void sweep_tmpdirs(const ModuleCall& call, const Directory& parent, const std::string& stem);

} // namespace gatehouse::pam_namespace
