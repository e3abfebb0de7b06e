// Reaching the two directories that a line names, and making them where the line allows it.
#pragma once

#include "pam_namespace/claim.hpp"
#include "pam_namespace/plan.hpp"

namespace gatehouse::pam_namespace {

/// The real directory that the instance will cover.
Result<Directory> reach_polydir(const Login& login, const Polydir& polydir);

/// The directory that holds the instances: the prefix up to its last slash.
Result<Directory> reach_instance_parent(const Login& login, const Polydir& polydir);

inline std::string_view parent_of_prefix(std::string_view prefix) {
    return prefix.substr(0, prefix.rfind('/') + 1);
}

/// claim_directory(), with the patience to outlast another login's init script.
Result<Claim> claim_for(const Login& login, const Directory& parent, const std::string& name);

/// Returns the descriptor for hand_over(). Without SELinux, or with an empty label, it only opens.
Result<Fd> open_and_label(const Login& login, const Directory& directory, const std::string& label);

} // namespace gatehouse::pam_namespace
