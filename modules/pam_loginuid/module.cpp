// Tells the kernel's audit system whose login this is.
#include <gatehouse/module.hpp>

#include "audit_daemon.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_loginuid {
namespace {

// The id belongs to a thread, and the kernel lets each write only its own.
constexpr const char* login_uid_path = "/proc/thread-self/loginuid";

Result<bool> is_in_user_namespace() {
    const auto map = TRY(read_if_present("/proc/self/uid_map"));
    return map && join(split_words(*map, " \n"), " ") != "0 0 4294967295";
}

Result<> write_login_uid(const std::string& uid) {
    const Fd file = TRY(open_at(working_directory, login_uid_path, O_WRONLY | O_NOFOLLOW));
    return write_all(file, uid);
}

Outcome set_login_uid(const Account& account) {
    const std::string uid = concat(account.uid);
    const auto current = TRY(read_if_present(login_uid_path));
    if (!current) return Status::ignore;
    // Writing it again would start a new audit session, where it is allowed at all.
    if (*current == uid) return Status::success;
    const auto written = with_context(write_login_uid(uid), "cannot set the login uid");
    if (written) return Status::success;
    if (TRY(is_in_user_namespace())) return Status::ignore;
    return Failure(written.error());
}

Result<> require_audit_daemon(const Call& call) {
    const auto is_running = is_audit_daemon_running();
    if (is_running.has_value()) return *is_running ? Result<>() : fail("required running auditd not detected");
    // A kernel without audit has no such socket.
    const int code = is_running.error().code;
    if (code != EPROTONOSUPPORT && code != EAFNOSUPPORT && code != EINVAL) return Failure(is_running.error());
    call.log(Level::warning, "require_auditd has no effect here: ", is_running.error().message);
    return {};
}

Outcome record_login(Call& call) {
    const Status status = TRY(set_login_uid(TRY(call.account())));
    if (call.has("require_auditd")) TRY(require_audit_daemon(call));
    return status;
}

} // namespace

struct LoginUid {
    static constexpr Options options{"require_auditd"};

    static Outcome open_session(Call& call) {
        Outcome outcome = record_login(call);
        if (!outcome && outcome.error().status == Status::user_unknown) call.log(Level::notice, "unknown user");
        if (!outcome && outcome.error().status != Status::incomplete) outcome.error().status = Status::session_err;
        return outcome;
    }
    static Outcome acct_mgmt(Call& call) { return open_session(call); }
    static Outcome close_session(Call& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_loginuid

GATEHOUSE_MODULE(gatehouse::pam_loginuid::LoginUid, acct_mgmt, open_session, close_session)
