#include "role_audit.hpp"

#include <gatehouse/audit_field.hpp>
#include <gatehouse/audit_message.hpp>

namespace gatehouse::pam_selinux {

void audit_role_change(const Call& call, std::string_view usual, std::string_view chosen, bool is_granted) {
    const auto item = [&](Item which) { return call.item(which).value_or(std::string_view()).data(); };
    const std::string text = shortened_for_audit(
        concat("pam: default-context=", usual, " selected-context=", plain_audit_value(chosen)), longest_audit_text);
    const auto sent =
        send_audit_message({AuditType::user_role_change, text, item(Item::remote_host), item(Item::tty), is_granted});
    if (!sent) call.log(sent.error());
}

} // namespace gatehouse::pam_selinux
