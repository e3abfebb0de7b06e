// What the configuration means for one session: which directories to unmount, and which to mount.
#pragma once

#include <gatehouse/call.hpp>

#include "os/selinux.hpp"
#include "pam_namespace/rule.hpp"

namespace gatehouse::pam_namespace {

/// What every step of one pam_open_session needs.
struct Login {
    Call& call;
    Account user;
    Account requester; ///< Whose session this one is opened from.
    std::optional<Selinux> selinux;
    int init_seconds = 0;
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

Result<Plan> make_plan(const Login& login);

} // namespace gatehouse::pam_namespace
