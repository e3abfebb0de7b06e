// What the configuration means for one session: which directories to unmount, which to mount, and under what names.
#pragma once

#include "settings.hpp"

#include <gatehouse/call.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/selinux.hpp>

namespace gatehouse::pam_namespace {

/// What every step of one pam_open_session needs.
struct SessionLogin {
    const Settings& settings;
    ModuleCall& call;
    Account user;
    Account requester; ///< Whose session this one is opened from.
    std::optional<Selinux> selinux;
};

/// A rule with its variables replaced and its names looked up.
struct Polydir {
    Rule rule;
    std::string path;
    std::string prefix;
    // For create=.
    uid_t owner = 0;
    gid_t group = 0;
};

struct Plan {
    std::vector<Polydir> to_unmount; ///< The requester's, last line first.
    std::vector<Polydir> to_mount;
};

Result<Plan> make_plan(const SessionLogin& login);

// The names and labels of instances are Linux-PAM's, so that each module finds what the other made.

struct InstanceIdentity {
    std::string name;  ///< What follows the prefix.
    std::string label; ///< Empty without SELinux.
};

std::string md5_hex(std::string_view text);

/// The name as it stands on disk: its digest under gen_hash, and its start and digest if it is long.
std::string stored_name(std::string_view name, bool always_hash);

/// `real` is the directory that the instance will cover.
Result<InstanceIdentity> identify_instance(const SessionLogin& login, const Polydir& polydir, const Directory& real);

} // namespace gatehouse::pam_namespace
