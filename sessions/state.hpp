// The files under /run that all logins share: the records of logins and users, their locks, and the session ids.
//
// A record holds what any process needs in order to end the login or the user, as lines of KEY=VALUE. Only root can
// open the files, so no user can take one of their locks.
#pragma once

#include "cgroup.hpp"
#include "directory_reader.hpp"
#include "sessions.hpp"

#include <gatehouse/file_lock.hpp>

#include <atomic>

namespace gatehouse::sessions {

/// The leaf of a user's group for processes that belong to no session.
inline constexpr std::string_view shared_leaf = "user";

enum class Role : std::uint8_t {
    tracking,   ///< Says which processes are the user's.
    freezer,    ///< Stops them while they are killed.
    controller, ///< Only shares out a resource.
};

/// A user's group in one hierarchy.
struct Branch {
    Role role = Role::tracking;
    Cgroup group;
    Cgroup origin; ///< Where the login process came from, if that is known.

    [[nodiscard]] Cgroup base() const { return group.parent().parent(); }
    bool operator==(const Branch&) const = default;
};

/// Tells a process from a later one with its pid.
struct ProcessIdentity {
    pid_t pid = 0;
    std::uint64_t start_ticks = 0;
    std::uint64_t pid_namespace = 0;

    bool operator==(const ProcessIdentity&) const = default;
};

struct LoginRecord {
    std::string id; ///< The file's name, not part of its text.
    std::string user;
    std::string service;
    std::int64_t start_time = 0;
    bool is_session = true; ///< False under create-session=0.
    KillPolicy kill;
    ProcessIdentity leader;
    std::vector<Branch> branches; ///< The tracking one comes first.

    [[nodiscard]] Cgroup leaf_in(const Branch& branch) const {
        return branch.group.child(is_session ? id : shared_leaf);
    }
    bool operator==(const LoginRecord&) const = default;
};

/// All that logins have made for a uid, whose services and names may differ.
struct UserRecord {
    std::vector<std::string> names;
    std::vector<Branch> branches;

    void include(const LoginRecord& login);
    bool operator==(const UserRecord&) const = default;
};

/// Digits, after a "c" if they come from the counter.
bool is_session_id(std::string_view text);
/// Whether it can be a file's name and a record's value.
bool is_usable_user_name(std::string_view name);

std::string to_text(const LoginRecord& login);
std::string to_text(const UserRecord& user);
// Unknown keys are passed over, for a later release to use.
Result<LoginRecord> parse_login_record(const std::string& path, std::string_view text);
Result<UserRecord> parse_user_record(const std::string& path, std::string_view text);

inline constexpr const char* state_directory = "/run/pam_systemd";
inline constexpr const char* users_directory = "/run/pam_systemd/users";

Result<> make_state_directory();

/// A number in a state file that processes change atomically, so that users never wait for each other over it.
class SharedNumber {
public:
    /// The file is an array of them, which are 0 until set.
    static Result<SharedNumber> open(std::string_view file, std::size_t index);
    [[nodiscard]] std::atomic_ref<std::uint64_t> value() const { return std::atomic_ref(*number_); }

private:
    Mapping page_;
    std::uint64_t* number_ = nullptr;
};

/// Reads one user's records. Each is replaced whole, so this needs no lock.
class UserFiles {
public:
    explicit UserFiles(uid_t uid) : uid_(uid), directory_(concat(users_directory, '/', uid)) {}

    [[nodiscard]] uid_t uid() const { return uid_; }
    [[nodiscard]] const std::string& directory() const { return directory_; }
    [[nodiscard]] std::string path_of(std::string_view name) const { return concat(directory_, '/', name); }

    [[nodiscard]] Result<UserRecord> user() const;
    [[nodiscard]] Result<std::optional<LoginRecord>> login(const std::string& id) const;
    [[nodiscard]] Result<std::vector<std::string>> login_ids() const;
    /// Whether the Mapping that LockedUser::save_locked() returned is still in some process.
    [[nodiscard]] Result<bool> is_record_locked(const std::string& id) const;
    /// Whether the last attempt at a repair failed.
    [[nodiscard]] bool is_stuck() const;

private:
    uid_t uid_;
    std::string directory_;
};

/// From a reader of a user's directory.
Result<std::optional<std::string>> next_login_id(DirectoryReader& reader);

/// The right to change one user's records, groups and runtime directory.
class LockedUser : public UserFiles {
public:
    /// The error is ETIMEDOUT if another process keeps the lock.
    static Result<LockedUser> lock(uid_t uid, Duration time_limit);
    LockedUser(LockedUser&&) = default;
    LockedUser& operator=(LockedUser&&) = delete;
    /// Removes the directory if it is empty.
    ~LockedUser();

    Result<> save(const UserRecord& user) const;
    /// Saves the record with a lock on it, which lasts as long as the result. Being no descriptor, that is safe from
    /// a host that closes them all.
    [[nodiscard]] Result<Mapping> save_locked(const LoginRecord& login) const;
    /// Saves it with no lock.
    Result<> save(const LoginRecord& login) const;
    Result<> remove_login_record(const std::string& id) const { return remove(id); }
    Result<> remove_user_record() const;
    Result<> mark_stuck(bool is_stuck) const;

private:
    LockedUser(UserFiles files, LockedFile lock) : UserFiles(std::move(files)), lock_(std::move(lock)) {}
    [[nodiscard]] Result<Fd> draft(std::string_view text) const;
    Result<> publish_draft(const std::string& name) const;
    Result<> remove(const std::string& name) const;

    LockedFile lock_;
};

// Ids that are given out once in a boot.

/// The process's audit session id if no session has had it, or else one from the counter.
Result<std::string> take_session_id();
Result<std::string> take_counter_id();

// Whether a login still goes on. The kernel says so, and never a count that a killed process would leave wrong.

/// All zeros without /proc.
Result<ProcessIdentity> identify_this_process();

/// The start time in the text of /proc/PID/stat, unless the process has exited.
std::optional<std::uint64_t> start_of_running_process(std::string_view stat_line);

/// Whether the process that opened it, or a fork that still has the handle, is there.
Result<bool> is_live(const UserFiles& files, const std::string& id);

Result<bool> has_processes(const UserRecord& user);

} // namespace gatehouse::sessions
