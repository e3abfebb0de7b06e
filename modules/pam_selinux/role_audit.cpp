#include "pam_selinux/role_audit.hpp"

#include "base/audit_field.hpp"
#include "base/fd.hpp"
#include "build_config.hpp"
#include "os/shared_library.hpp"

namespace gatehouse::pam_selinux {
namespace {

constexpr int audit_user_role_change = 2300;

AuditField field_for(const Call& call, Item item) {
    const auto value = call.item(item);
    return AuditField(value ? value->data() : nullptr);
}

Result<> send_record(const Call& call, const std::string& text, bool is_granted) {
    const SharedLibrary libaudit = TRY(SharedLibrary::load("libaudit.so.1"));
    int (*open_socket)() = nullptr;
    int (*log_message)(int, int, const char*, const char*, const char*, const char*, int) = nullptr;
    TRY(libaudit.bind(open_socket, "audit_open"));
    TRY(libaudit.bind(log_message, "audit_log_user_message"));

    const Fd kernel(open_socket());
    const bool kernel_lacks_audit = !kernel && (errno == EINVAL || errno == EPROTONOSUPPORT || errno == EAFNOSUPPORT);
    if (kernel_lacks_audit) return {};
    if (!kernel ||
        log_message(kernel.get(), audit_user_role_change, text.c_str(), field_for(call, Item::remote_host).c_str(),
                    nullptr, field_for(call, Item::tty).c_str(), is_granted ? 1 : 0) < 0)
        return fail_errno("cannot send an audit record");
    return {};
}

} // namespace

void audit_role_change(const Call& call, std::string_view usual, std::string_view chosen, bool is_granted) {
    if (GATEHOUSE_AUDIT == 0) return;
    const AuditField selected(chosen.empty() ? "?" : std::string(chosen).c_str());
    const std::string text = concat("pam: default-context=", usual, " selected-context=", selected.c_str());
    if (const auto sent = send_record(call, text, is_granted); !sent) call.log(sent.error());
}

} // namespace gatehouse::pam_selinux
