// Sending a record to the kernel's audit log.
#pragma once

#include <gatehouse/audit_type.hpp>
#include <gatehouse/result.hpp>

namespace gatehouse {

struct AuditMessage {
    AuditType type{};
    /// Users' text in it must have gone through os/audit_field.hpp, which also has the limit on its length.
    std::string text;
    const char* host = nullptr;
    const char* terminal = nullptr; ///< If null, the one on a standard descriptor.
    bool is_success = true;
};

/// It is no error if the build or the kernel has no auditing, or the process no right to write records.
Result<> send_audit_message(const AuditMessage& message);

} // namespace gatehouse
