// The files under /run that all logins share. Only root can open them, so no user can take one of their locks.
#pragma once

#include "os/file_lock.hpp"
#include "pam_systemd/directory_reader.hpp"
#include "pam_systemd/mapping.hpp"
#include "pam_systemd/records.hpp"

#include <atomic>

namespace gatehouse::pam_systemd {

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
    /// Whether the Mapping that LockedUser::hold() returned is still in some process.
    [[nodiscard]] Result<bool> is_held(const std::string& id) const;
    /// Whether the last attempt at a repair failed.
    [[nodiscard]] bool is_stuck() const;

private:
    uid_t uid_;
    std::string directory_;
};

Result<std::vector<uid_t>> users_with_state();
/// From a reader of a user's directory.
Result<std::optional<std::string>> next_login_id(DirectoryReader& reader);

/// The right to change one user's records, groups and runtime directory.
class LockedUser : public UserFiles {
public:
    /// The error is ETIMEDOUT if another process keeps the lock.
    static Result<LockedUser> lock(uid_t uid, Patience patience);
    LockedUser(LockedUser&&) = default;
    LockedUser& operator=(LockedUser&&) = delete;
    /// Removes the directory if it is empty.
    ~LockedUser();

    Result<> save(const UserRecord& user) const;
    /// Saves the record with a lock on it, which lasts as long as the result. Being no descriptor, that is safe from
    /// a host that closes them all.
    [[nodiscard]] Result<Mapping> hold(const LoginRecord& login) const;
    /// Saves it with no lock.
    Result<> save(const LoginRecord& login) const;
    Result<> forget_login(const std::string& id) const { return remove(id); }
    Result<> forget_user() const;
    Result<> mark_stuck(bool is_stuck) const;

private:
    LockedUser(UserFiles files, LockedFile lock) : UserFiles(std::move(files)), lock_(std::move(lock)) {}
    [[nodiscard]] Result<Fd> draft(std::string_view text) const;
    Result<> publish_draft(const std::string& name) const;
    Result<> remove(const std::string& name) const;

    LockedFile lock_;
};

} // namespace gatehouse::pam_systemd
