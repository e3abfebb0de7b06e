// What is remembered of a login and of a user, so that any process can end them. The text is lines of KEY=VALUE.
#pragma once

#include "pam_systemd/cgroup.hpp"
#include "pam_systemd/settings.hpp"

namespace gatehouse::pam_systemd {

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

} // namespace gatehouse::pam_systemd
