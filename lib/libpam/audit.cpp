#include "audit.hpp"

#include "log.hpp"

#include <gatehouse/audit_field.hpp>
#include <gatehouse/audit_message.hpp>
#include <gatehouse/audit_origin.hpp>

namespace gatehouse {
namespace {

struct AuditKind {
    AuditType type;
    const char* name;
};

AuditType audit_type_for_setcred(unsigned flags) {
    if ((flags & PAM_ESTABLISH_CRED) != 0) return AuditType::cred_acq;
    if ((flags & (PAM_REINITIALIZE_CRED | PAM_REFRESH_CRED)) != 0) return AuditType::cred_refr;
    return (flags & PAM_DELETE_CRED) != 0 ? AuditType::cred_disp : AuditType::user_err;
}

AuditKind audit_kind(Operation operation, int flags) {
    switch (operation) {
    case Operation::authenticate: return {AuditType::user_auth, "authentication"};
    case Operation::setcred: return {audit_type_for_setcred(static_cast<unsigned>(flags)), "setcred"};
    case Operation::acct_mgmt: return {AuditType::user_acct, "accounting"};
    case Operation::open_session: return {AuditType::user_start, "session_open"};
    case Operation::close_session: return {AuditType::user_end, "session_close"};
    default: return {AuditType::user_chauthtok, "chauthtok"};
    }
}

std::string grantors_of(const Run& run, Status result) {
    std::string names;
    for (const RuleOutcome& outcome : run.outcomes) {
        if (result != Status::success || !outcome.effect.is_grantor) continue;
        if (!names.empty()) names += ',';
        names += run.chosen->service().module_of(run.stack->rules[outcome.rule]).name;
    }
    return names.empty() ? "?" : names;
}

// A server has no terminal, so once is enough to look for one.
std::string terminal_for_audit(pam_handle& handle) {
    if (const char* named = handle.items.text(PAM_TTY)) return named;
    std::string found = handle.has_terminal ? standard_terminal() : "";
    if (!handle.has_audited) handle.has_terminal = !found.empty();
    return found;
}

std::string account_for_audit(const pam_handle& handle, int result) {
    constexpr std::size_t longest_name = 32; // As in utmp, and in libaudit's records.
    // An unknown name may be a password typed at the wrong prompt.
    const char* user = result == PAM_USER_UNKNOWN ? nullptr : handle.items.text(PAM_USER);
    return encoded_audit_value(std::string_view(user != nullptr ? user : "?").substr(0, longest_name));
}

bool send_audit_record(pam_handle& handle, AuditType type, std::string_view name, std::string_view grantors,
                       int result) {
    const std::string operation =
        shortened_for_audit(concat("PAM:", name, grantors.empty() ? "" : " grantors=", grantors), longest_audit_text);
    const std::string terminal = terminal_for_audit(handle);
    handle.has_audited = true;
    const auto sent = send_audit_message({.type = type,
                                          .text = concat("op=", operation, " acct=", account_for_audit(handle, result)),
                                          .host = handle.items.text(PAM_RHOST),
                                          .terminal = terminal.c_str(),
                                          .is_success = result == PAM_SUCCESS});
    if (!sent) log_as_library(LOG_CRIT, sent.error().message);
    return sent.has_value();
}

} // namespace

bool audit_run(pam_handle& handle, const Run& run, int flags, Status result) {
    const AuditKind kind = audit_kind(run.operation, flags);
    return send_audit_record(handle, kind.type, kind.name, grantors_of(run, result), to_int(result));
}

bool audit_aborted(pam_handle& handle, Operation operation, int flags) {
    const AuditKind kind = audit_kind(operation, flags);
    return send_audit_record(handle, kind.type, kind.name, "?", PAM_ABORT);
}

bool audit_abandonment(pam_handle& handle) {
    return send_audit_record(handle, AuditType::user_err, "bad_ident", "?", PAM_USER_UNKNOWN);
}

bool audit_for_module(pam_handle& handle, int type, std::string_view message, int result) {
    return send_audit_record(handle, static_cast<AuditType>(type), message, {}, result);
}

} // namespace gatehouse
