// Tells the kernel's audit system whose login this is.
#include <gatehouse/declaration.hpp>

#include <gatehouse/audit_socket.hpp>
#include <gatehouse/files.hpp>
#include <gatehouse/strings.hpp>

#include <linux/audit.h>
#include <linux/netlink.h>
#include <sys/socket.h>
#include <sys/time.h>

namespace gatehouse::pam_loginuid {

struct Settings {
    Flag require_auditd{"require_auditd", "Refuse the session unless an audit daemon is registered with the kernel. On "
                                          "a kernel without audit, that is logged and the option has no effect."};
    File login_uid{"/proc/thread-self/loginuid",
                   "The login uid. It belongs to a thread, and the kernel lets each write only its own."};
    File uid_map{"/proc/self/uid_map", "Tells whether a refusal to set it comes from a user namespace."};
};

namespace {

Result<bool> is_in_user_namespace(const Settings& settings) {
    const auto map = TRY(read_if_present(settings.uid_map));
    return map && join(split_words(*map, " \n"), " ") != "0 0 4294967295";
}

Result<> write_login_uid(const Settings& settings, const std::string& uid) {
    const Fd file = TRY(open_at(working_directory, settings.login_uid, O_WRONLY | O_NOFOLLOW));
    return write_all(file, uid);
}

Outcome set_login_uid(const Settings& settings, const Account& account) {
    const std::string uid = concat(account.uid);
    const auto current = TRY(read_if_present(settings.login_uid));
    if (!current) return Status::ignore;
    // Writing it again would start a new audit session, where it is allowed at all.
    if (*current == uid) return Status::success;
    const auto written = with_context(write_login_uid(settings, uid), "cannot set the login uid");
    if (written) return Status::success;
    if (TRY(is_in_user_namespace(settings))) return Status::ignore;
    return Failure(written.error());
}

struct StatusReply {
    nlmsghdr header;
    union {
        audit_status status;
        int negated_error;
    };
};

Result<Fd> request_status() {
    Fd kernel = open_audit_socket();
    if (!kernel) return fail_errno("cannot reach the kernel's audit system");
    const timeval time_limit{.tv_sec = 10};
    const sockaddr_nl address{.nl_family = AF_NETLINK};
    const nlmsghdr request{.nlmsg_len = sizeof(nlmsghdr), .nlmsg_type = AUDIT_GET, .nlmsg_flags = NLM_F_REQUEST};
    // Once connected, the socket hears from nobody but the kernel.
    if (setsockopt(kernel.get(), SOL_SOCKET, SO_RCVTIMEO, &time_limit, sizeof(time_limit)) != 0 ||
        connect(kernel.get(), reinterpret_cast<const sockaddr*>(&address), sizeof(address)) != 0 ||
        retry_interrupted([&] { return send(kernel.get(), &request, sizeof(request), 0); }) < 0)
        return fail_errno("cannot ask the kernel's audit system");
    return kernel;
}

// Whether a process has registered to receive the kernel's audit records.
Result<bool> is_audit_daemon_running() {
    const Fd kernel = TRY(request_status());
    StatusReply reply{};
    if (retry_interrupted([&] { return recv(kernel.get(), &reply, sizeof(reply), 0); }) < 0)
        return fail_errno("the kernel's audit system did not answer");
    if (reply.header.nlmsg_type == NLMSG_ERROR)
        return fail_code(-reply.negated_error, "the kernel's audit system refused to answer");
    return reply.header.nlmsg_type == AUDIT_GET && reply.status.pid != 0;
}

Result<> require_audit_daemon(const ModuleCall& call) {
    const auto is_running = is_audit_daemon_running();
    if (is_running.has_value()) return *is_running ? Result<>() : fail("required running auditd not detected");
    // A kernel without audit has no such socket.
    const int code = is_running.error().code;
    if (code != EPROTONOSUPPORT && code != EAFNOSUPPORT && code != EINVAL) return Failure(is_running.error());
    call.log(Level::warning, "require_auditd has no effect here: ", is_running.error().message);
    return {};
}

Outcome record_login(const Settings& settings, ModuleCall& call) {
    const Status status = TRY(set_login_uid(settings, TRY(call.account())));
    if (settings.require_auditd) TRY(require_audit_daemon(call));
    return status;
}

} // namespace

struct LoginUid {
    static constexpr About about{.summary = "records the login uid for auditing", .role = Role::helper};
    using Settings = pam_loginuid::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure);
    }

    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        Outcome outcome = record_login(settings, call);
        if (!outcome && outcome.error().status == Status::user_unknown) call.log(Level::notice, "unknown user");
        if (!outcome && outcome.error().status != Status::incomplete) outcome.error().status = Status::session_err;
        return outcome;
    }
    static Outcome acct_mgmt(const Settings& settings, ModuleCall& call) { return open_session(settings, call); }
    static Outcome close_session(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_loginuid

GATEHOUSE_DECLARE(pam_loginuid, gatehouse::pam_loginuid::LoginUid, acct_mgmt, open_session, close_session)
