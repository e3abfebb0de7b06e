// Kernel audit records, in the form that compliance tools read. A kernel without auditing is no failure.
#pragma once

#include "handle.hpp"

namespace gatehouse {

// Each returns false, and logs why, if the kernel audits but the record could not be sent.

/// For a finished run, with the modules that granted it.
bool audit_run(pam_handle& handle, const Run& run, int flags, Status result);
/// For an operation that was turned away before any rule ran.
bool audit_aborted(pam_handle& handle, Operation operation, int flags);
/// For a transaction that ends without having run any operation.
bool audit_abandonment(pam_handle& handle);
bool audit_for_module(pam_handle& handle, int type, std::string_view message, int result);

} // namespace gatehouse
