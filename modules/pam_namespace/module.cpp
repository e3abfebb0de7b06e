// Gives a session its own instances of directories such as /tmp, in a mount namespace of its own.
#include "pam_namespace/session.hpp"
#include "pam_namespace/settings.hpp"
#include "sdk/findings.hpp"

#include <unistd.h>

namespace gatehouse::pam_namespace {
namespace {

constexpr const char* session_key = "gatehouse.pam_namespace.session";

Result<Account> session_user(Call& call) {
    if (!call.item(Item::user)) return fail(Status::session_err, "the application has named no user");
    Account user = TRY(call.account());
    if (!is_plain_name(user.name))
        return fail(Status::session_err, concat("the user name ", quote(user.name), " cannot be part of a path"));
    return user;
}

Result<Account> requesting_user(const Call& call) {
    const std::string_view name = call.item(Item::remote_user).value_or("");
    auto account = TRY(name.empty() ? find_account(getuid()) : find_account(name));
    if (!account)
        return fail(
            Status::user_unknown,
            concat("the requesting user, ", name.empty() ? concat("uid ", getuid()) : "PAM_RUSER", ", is unknown"));
    return std::move(*account);
}

Outcome open_namespace(Call& call) {
    SettingReader reader(call);
    const int seconds = init_seconds(reader);
    log_errors(call, reader.findings());
    const auto selinux = TRY(Selinux::load_if_enabled());
    if (!selinux && call.has("require_selinux")) return fail(Status::session_err, "SELinux is required, and is off");
    Account user = TRY(session_user(call));
    Account requester = TRY(requesting_user(call));
    const Login login{call, std::move(user), std::move(requester), selinux, seconds};

    const Plan plan = TRY(make_plan(login));
    if (plan.to_mount.empty() && plan.to_unmount.empty()) return Status::success;
    if (call.kept<Session>(session_key) == nullptr) TRY(call.keep(session_key, Session()));
    TRY(call.kept<Session>(session_key)->open(login, plan));
    return Status::success;
}

} // namespace

struct Namespace {
    static constexpr auto options = known_options;

    static Outcome open_session(Call& call) { return with_status(open_namespace(call), Status::service_err); }

    static Outcome close_session(Call& call) {
        if (auto* const session = call.kept<Session>(session_key)) session->close(call, call.has("unmount_on_close"));
        return Status::success;
    }
};

} // namespace gatehouse::pam_namespace

GATEHOUSE_MODULE(gatehouse::pam_namespace::Namespace, open_session, close_session)
