#include "libpam/audit.hpp"

#include "base/audit_field.hpp"
#include "base/scope_exit.hpp"
#include "build_config.hpp"
#include "libpam/log.hpp"
#include "os/audit_socket.hpp"

#if GATEHOUSE_AUDIT
#include <libaudit.h>
#include <unistd.h>

#include <atomic>
#endif

namespace gatehouse {

#if GATEHOUSE_AUDIT
namespace {

struct AuditKind {
    int type;
    const char* name;
};

int audit_type_for_setcred(unsigned flags) {
    if ((flags & PAM_ESTABLISH_CRED) != 0) return AUDIT_CRED_ACQ;
    if ((flags & (PAM_REINITIALIZE_CRED | PAM_REFRESH_CRED)) != 0) return AUDIT_CRED_REFR;
    return (flags & PAM_DELETE_CRED) != 0 ? AUDIT_CRED_DISP : AUDIT_USER_ERR;
}

AuditKind audit_kind(Operation operation, int flags) {
    switch (operation) {
    case Operation::authenticate: return {AUDIT_USER_AUTH, "authentication"};
    case Operation::setcred: return {audit_type_for_setcred(static_cast<unsigned>(flags)), "setcred"};
    case Operation::acct_mgmt: return {AUDIT_USER_ACCT, "accounting"};
    case Operation::open_session: return {AUDIT_USER_START, "session_open"};
    case Operation::close_session: return {AUDIT_USER_END, "session_close"};
    default: return {AUDIT_USER_CHAUTHTOK, "chauthtok"};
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

// With its first record libaudit writes the program's name to a static buffer and takes no lock, so other threads wait
// for that one. A process id marks whose turn it is, so that a child forked meanwhile does not wait for ever.
class FirstRecordAlone {
public:
    FirstRecordAlone() {
        for (pid_t seen = sender; seen != done; seen = sender) {
            const pid_t own = getpid();
            is_first_ = seen != own && sender.compare_exchange_strong(seen, own);
            if (is_first_) return;
            usleep(1000);
        }
    }
    FirstRecordAlone(const FirstRecordAlone&) = delete;
    FirstRecordAlone& operator=(const FirstRecordAlone&) = delete;
    ~FirstRecordAlone() {
        if (is_first_) sender = done;
    }

private:
    static constexpr pid_t done = -1;
    static inline std::atomic<pid_t> sender = 0;
    bool is_first_ = false;
};

bool audit_failed(int code, const char* action) {
    log_as_library(LOG_CRIT, fail_code(code, action).value().message);
    return false;
}

// Given null, libaudit searches the standard descriptors for a terminal. A server has none, so once is enough.
const char* terminal_for_audit(pam_handle& handle) {
    if (const char* named = handle.items.text(PAM_TTY)) return named;
    if (!handle.has_audited)
        handle.has_terminal = isatty(STDIN_FILENO) != 0 || isatty(STDOUT_FILENO) != 0 || isatty(STDERR_FILENO) != 0;
    return handle.has_terminal ? nullptr : "";
}

bool send_audit_record(pam_handle& handle, int type, std::string_view name, std::string_view grantors, int result) {
    const NoCancellation held; // libaudit would leak its socket.
    const std::string operation =
        shortened_for_audit(concat("PAM:", name, grantors.empty() ? "" : " grantors=", grantors), longest_audit_text);
    const AuditField host(handle.items.text(PAM_RHOST));
    const AuditField terminal(terminal_for_audit(handle));
    handle.has_audited = true;
    // An unknown name may be a password typed at the wrong prompt.
    const char* user = result == PAM_USER_UNKNOWN ? nullptr : handle.items.text(PAM_USER);

    const Fd socket = open_audit_socket();
    if (!socket) return means_no_audit(errno) || audit_failed(errno, "cannot open an audit socket");
    const FirstRecordAlone turn;
    const int sent = audit_log_acct_message(socket.get(), type, nullptr, operation.c_str(),
                                            user != nullptr ? user : "?", static_cast<unsigned>(-1), host.c_str(),
                                            nullptr, terminal.c_str(), result == PAM_SUCCESS ? 1 : 0);
    const int code = errno;
    // Screen lockers have no right to write records, and neither has root in most containers.
    return sent >= 0 || sent == -EPERM || audit_failed(code, "audit_log_acct_message() failed");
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
    return send_audit_record(handle, AUDIT_USER_ERR, "bad_ident", "?", PAM_USER_UNKNOWN);
}

bool audit_for_module(pam_handle& handle, int type, std::string_view message, int result) {
    return send_audit_record(handle, type, message, {}, result);
}

#else

bool audit_run(pam_handle& /*handle*/, const Run& /*run*/, int /*flags*/, Status /*result*/) {
    return true;
}

bool audit_aborted(pam_handle& /*handle*/, Operation /*operation*/, int /*flags*/) {
    return true;
}

bool audit_abandonment(pam_handle& /*handle*/) {
    return true;
}

bool audit_for_module(pam_handle& /*handle*/, int /*type*/, std::string_view /*message*/, int /*result*/) {
    return true;
}

#endif

} // namespace gatehouse
