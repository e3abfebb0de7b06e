// Where a module's log lines go: to syslog during a login, or to whoever asks a gate what it would decide.
#pragma once

#include <gatehouse/result.hpp>

#include <syslog.h>

namespace gatehouse {

/// Log levels, for what the Module Writers' Guide gives them to.
enum class Level : std::uint8_t {
    alert = LOG_ALERT,     ///< A configuration or system file is unusable.
    critical = LOG_CRIT,   ///< A resource ran out.
    error = LOG_ERR,       ///< Any other error, and unknown arguments.
    warning = LOG_WARNING, ///< Something to mend that changed no result.
    notice = LOG_NOTICE,   ///< A refusal, such as of a wrong password.
    info = LOG_INFO,
    debug = LOG_DEBUG, ///< Dropped unless the rule says `debug`.
};

class Logger {
public:
    using Writer = void (*)(void* destination, Level level, const char* line);

    Logger(Writer writer, void* destination, bool is_debugging)
        : writer_(writer), destination_(destination), is_debugging_(is_debugging) {}

    /// Joins the parts as concat() does, and escapes control characters.
    template <typename... Parts>
    void log(Level level, const Parts&... parts) const {
        if (level != Level::debug || is_debugging_) write(level, concat(parts...));
    }
    /// Logs an error at the level that its kind calls for.
    void log(const Error& error) const;

    /// Whether the rule says `debug`.
    [[nodiscard]] bool is_debugging() const { return is_debugging_; }

private:
    void write(Level level, std::string_view text) const;

    Writer writer_;
    void* destination_;
    bool is_debugging_;
};

} // namespace gatehouse
