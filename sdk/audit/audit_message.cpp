#include <gatehouse/audit_message.hpp>

#include "build_config.hpp"

#include <gatehouse/audit_origin.hpp>
#include <gatehouse/audit_socket.hpp>
#include <gatehouse/scope_exit.hpp>

namespace gatehouse {
namespace {

// Screen lockers have no right to write records, and in most containers the kernel takes none from root either.
bool means_not_ours_to_write(int code) {
    return code == EPERM || code == ECONNREFUSED;
}

std::string record_of(const AuditMessage& message) {
    return concat(message.text, ' ',
                  audit_origin(message.host != nullptr ? message.host : "",
                               message.terminal != nullptr ? message.terminal : standard_terminal()),
                  " res=", message.is_success ? "success" : "failed");
}

} // namespace

Result<> send_audit_message(const AuditMessage& message) {
    if (GATEHOUSE_AUDIT == 0) return {};
    const NoCancellation held; // A name service leaks when cancelled, and a verdict would go unrecorded.
    const Fd kernel = open_audit_socket();
    if (!kernel && means_no_audit(errno)) return {};
    if (!kernel) return fail_errno("cannot open an audit socket");
    const int code = deliver_audit_record(kernel, static_cast<int>(message.type), record_of(message));
    if (code != 0 && !means_not_ours_to_write(code)) return fail_code(code, "cannot send an audit record");
    return {};
}

} // namespace gatehouse
