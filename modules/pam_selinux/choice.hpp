// Choosing the context of a session: the user's default, or another role and level that they may have.
#pragma once

#include "settings.hpp"

#include <gatehouse/call.hpp>
#include <gatehouse/selinux.hpp>

namespace gatehouse::pam_selinux {

struct Contexts {
    std::string usual;
    std::string chosen;
};

Result<Contexts> choose_context(const Settings& settings, ModuleCall& call, const Selinux& selinux,
                                std::string_view user);

/// Sends the audit record that says which context a login was given, or refused. A failure to send it is logged.
void audit_role_change(const ModuleCall& call, std::string_view usual, std::string_view chosen, bool is_granted);

/// A context as users know it, where the system translates levels into names.
std::string shown_context(const Selinux& selinux, const std::string& raw);

} // namespace gatehouse::pam_selinux
