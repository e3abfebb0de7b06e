// Asking the kernel about auditd.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse::pam_loginuid {

/// Whether a process has registered to receive the kernel's audit records.
Result<bool> is_audit_daemon_running();

} // namespace gatehouse::pam_loginuid
