// Running an operation: calling modules, and handing their results to the evaluator.
#pragma once

#include "handle.hpp"

namespace gatehouse {

/// Begins the operation, or resumes it if it was suspended.
int perform(pam_handle& handle, Operation operation, int flags);

} // namespace gatehouse
