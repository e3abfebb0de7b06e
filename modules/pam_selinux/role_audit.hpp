// The audit record that says which context a login was given, or refused.
#pragma once

#include <gatehouse/call.hpp>

namespace gatehouse::pam_selinux {

/// A failure to send it is logged.
void audit_role_change(const Call& call, std::string_view usual, std::string_view chosen, bool is_granted);

} // namespace gatehouse::pam_selinux
