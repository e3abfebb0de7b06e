// Kernel audit records that modules and their programs send, besides the library's own.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse {

struct AuditMessage {
    int type = 0;
    std::string text; ///< Users' text in it must have gone through AuditField.
    const char* host = nullptr;
    const char* terminal = nullptr;
    bool is_success = true;
};

/// It is no error if the build or the kernel has no auditing, or the process no right to write records.
Result<> send_audit_message(const AuditMessage& message);

} // namespace gatehouse
