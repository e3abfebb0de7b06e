// Changing a password.
#pragma once

#include "settings.hpp"

#include <gatehouse/host.hpp>
#include <gatehouse/module.hpp>

namespace gatehouse::pam_unix {

/// Either pass.
Outcome change_password(const Settings& settings, ModuleCall& call);

/// What `pamctl check` says of the options and files of a change.
Diagnostics check_change(const Settings& settings, const Host& host, const Location& rule, bool is_password_rule);

} // namespace gatehouse::pam_unix
