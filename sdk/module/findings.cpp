#include <gatehouse/findings.hpp>

namespace gatehouse {

void log_errors(const Logger& logger, const Diagnostics& findings) {
    constexpr std::size_t most_logged = 20;
    std::size_t errors = 0;
    for (const Diagnostic& finding : findings)
        if (finding.severity == Severity::error && ++errors <= most_logged) logger.log(finding.to_failure().value());
    if (errors > most_logged) logger.log(Level::error, errors - most_logged, " more faults; `pamctl check` lists them");
}

} // namespace gatehouse
