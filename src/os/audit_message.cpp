#include "os/audit_message.hpp"

#include "base/audit_field.hpp"
#include "build_config.hpp"
#include "os/audit_socket.hpp"
#include "os/shared_library.hpp"

namespace gatehouse {

Result<> send_audit_message(const AuditMessage& message) {
    if (GATEHOUSE_AUDIT == 0) return {};
    const SharedLibrary libaudit = TRY(SharedLibrary::load("libaudit.so.1"));
    int (*log_message)(int, int, const char*, const char*, const char*, const char*, int) = nullptr;
    TRY(libaudit.bind(log_message, "audit_log_user_message"));

    const Fd kernel = open_audit_socket();
    if (!kernel && means_no_audit(errno)) return {};
    if (!kernel) return fail_errno("cannot send an audit record");
    const std::string text = shortened_for_audit(message.text, longest_audit_text);
    const int sent = log_message(kernel.get(), message.type, text.c_str(), AuditField(message.host).c_str(), nullptr,
                                 AuditField(message.terminal).c_str(), message.is_success ? 1 : 0);
    if (sent < 0 && sent != -EPERM) return fail_errno("cannot send an audit record");
    return {};
}

} // namespace gatehouse
