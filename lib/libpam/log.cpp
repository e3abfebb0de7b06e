#include "log.hpp"

#include "handle.hpp"

#include <gatehouse/fork_gate.hpp>

namespace gatehouse {
namespace {

constexpr std::array<const char*, operation_count> operation_tags{"auth",    "setcred", "account",
                                                                  "session", "session", "chauthtok"};

void write_log_line(int priority, std::string_view prefix, std::string_view message) {
    if (message.ends_with('\n')) message.remove_suffix(1);
    log_verbatim(priority, printable(concat(prefix, ' ', message)).c_str());
}

} // namespace

void log_verbatim(int priority, const char* line) {
    const ForksHeld while_the_log_is_locked;
    syslog(LOG_AUTHPRIV | priority, "%s", line);
}

void log_as_library(int priority, std::string_view message) {
    write_log_line(priority, "PAM", message);
}

void log_for(const pam_handle* handle, int priority, std::string_view message) {
    if (handle == nullptr || handle->active == nullptr) {
        log_as_library(priority, message);
        return;
    }
    const ActiveModule& active = *handle->active;
    const char* tag = operation_tags[index_of(active.operation)];
    write_log_line(priority, concat(active.module->name, '(', handle->items.text(PAM_SERVICE), ':', tag, "):"),
                   message);
}

int misuse(const pam_handle* handle, const char* function, const char* what, int result) {
    log_for(handle, LOG_ERR, concat(function, ": ", what));
    return result;
}

} // namespace gatehouse
