// Logging at login what `pamctl check` would show.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/logger.hpp>

namespace gatehouse {

/// Logs the errors among them with their places. Past a score it only counts them, so that no file floods the log.
void log_errors(const Logger& logger, const Diagnostics& findings);

} // namespace gatehouse
