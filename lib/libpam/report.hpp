// Telling people what a stack did: the trace, and the one log line for a refusal.
#pragma once

#include "handle.hpp"

namespace gatehouse {

/// Tells the handle's observer, if it has one, of the run's latest outcome.
void trace_step(const pam_handle& handle, const Run& run, const Answer& answer);
/// Tells it why no rule of a refused stack runs.
void trace_refused_stack(const pam_handle& handle, const Run& run);

/// Names the deciding rule. It leaves out the user's name, which may be a mistyped password, and all arguments.
void log_refusal(const Run& run, Status result);

} // namespace gatehouse
