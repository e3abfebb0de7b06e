// Logging at login what `pamctl check` would show.
#pragma once

#include <gatehouse/call.hpp>
#include <gatehouse/diagnostic.hpp>

namespace gatehouse {

/// Logs the errors among them with their places. Past a score it only counts them, so that no file floods the log.
void log_errors(const Call& call, const Diagnostics& findings);

} // namespace gatehouse
