// Linking capture.cpp into a program turns its syslog lines and audit records into calls of these two functions.
// Nothing reaches the machine's own logs.
#pragma once

#include <string_view>

namespace capture {

void on_log(int priority, const char* line);
// Returns 0, or the errno with which the kernel is to refuse the record.
int on_audit(int type, std::string_view record);

} // namespace capture
