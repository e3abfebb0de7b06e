// New instances of the user's home. They are filled here and not by the init script, so that root is done with them
// before the user can reach them.
#pragma once

#include "os/path_walk.hpp"
#include "pam_namespace/plan.hpp"

namespace gatehouse::pam_namespace {

bool is_home_of_user(const Login& login, const Polydir& polydir, const Directory& real);

/// The user's, with the mode that UMASK in login.defs leaves, and never world-writable.
Ownership ownership_of_home(const Login& login);

/// Copies /etc/skel into a directory that no user can enter yet.
Result<> copy_skeleton(const Login& login, const Directory& home);

} // namespace gatehouse::pam_namespace
