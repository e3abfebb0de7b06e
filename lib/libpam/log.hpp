// Lines for syslog, in the forms that log readers such as fail2ban expect. Control characters are escaped.
#pragma once

#include <security/_pam_types.h>
#include <syslog.h>

#include <string_view>

namespace gatehouse {

/// For a line that is printable already. It allocates nothing.
void log_verbatim(int priority, const char* line);
/// "PAM message".
void log_as_library(int priority, std::string_view message);

/// "pam_unix(su:auth): message" while a module runs, and otherwise as the library.
void log_for(const pam_handle* handle, int priority, std::string_view message);

/// Logs that a caller broke a function's contract, and returns `result`.
int misuse(const pam_handle* handle, const char* function, const char* what, int result = PAM_SYSTEM_ERR);

} // namespace gatehouse
