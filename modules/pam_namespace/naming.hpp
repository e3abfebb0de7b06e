// The names and labels of instances. They are Linux-PAM's, so that each module finds what the other made.
#pragma once

#include "os/path_walk.hpp"
#include "pam_namespace/plan.hpp"

namespace gatehouse::pam_namespace {

struct InstanceIdentity {
    std::string name;  ///< What follows the prefix.
    std::string label; ///< Empty without SELinux.
};

std::string md5_hex(std::string_view text);

/// The name as it stands on disk: its digest under gen_hash, and its start and digest if it is long.
std::string stored_name(std::string_view name, bool always_hash);

/// `real` is the directory that the instance will cover.
Result<InstanceIdentity> identify_instance(const Login& login, const Polydir& polydir, const Directory& real);

} // namespace gatehouse::pam_namespace
