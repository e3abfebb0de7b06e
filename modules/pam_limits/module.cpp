// Sets a session's resource limits, and caps the number of logins.
#include <gatehouse/module.hpp>

#include "files.hpp"
#include "logins.hpp"
#include "resources.hpp"

#include <gatehouse/audit_type.hpp>
#include <gatehouse/findings.hpp>
#include <gatehouse/path_walk.hpp>

#include <security/pam_modutil.h>
#include <sys/prctl.h>
#include <unistd.h>

namespace gatehouse::pam_limits {
namespace {

Result<> require_room_to_log_in(Call& call, const Account& account, const Plan& plan) {
    const rlim_t most = plan.logins != nullptr ? plan.logins->amount : RLIM_INFINITY;
    if (account.is_root() || most == RLIM_INFINITY) return {};
    // With utmp_early, this login is among those counted.
    const rlim_t logins = TRY(count_logins(call, account, plan)) + (call.has("utmp_early") ? 0 : 1);
    if (most > 0 && logins <= most) return {};
    call.log(Level::notice, "Too many logins (max ", most, ") for ", account.name);
    if (!call.has("noaudit"))
        pam_modutil_audit_write(call.handle(), static_cast<int>(AuditType::anom_login_sessions), "pam_limits",
                                PAM_PERM_DENIED);
    call.show_error(printed(translate("There were too many logins for '%s'."), account.name.c_str()));
    return fail(Status::perm_denied);
}

Result<> set_priority(const Call& call, const Rule& rule) {
    if (setpriority(PRIO_PROCESS, 0, rule.priority) == 0) return {};
    Failure failure = fail_errno("cannot set the priority to ", rule.priority);
    failure.value().where = rule.where;
    if (rule.priority > getpriority(PRIO_PROCESS, 0)) return failure;
    call.log(failure.value());
    return {};
}

Result<> restrict_process(const Call& call, const Plan& plan) {
    // Reached first, since the new limits may leave no descriptor for it.
    std::optional<Directory> new_root;
    if (plan.root_directory != nullptr) new_root = TRY(walk_to_directory(plan.root_directory->directory));

    const bool inherits = call.has("inherit") && !call.has("set_all");
    TRY(set_resource_limits(call, plan, inherits ? Unconfigured::inherited : Unconfigured::as_process_1));
    if (plan.priority != nullptr) TRY(set_priority(call, *plan.priority));
    if (plan.no_new_privileges != nullptr && plan.no_new_privileges->amount == 1 &&
        prctl(PR_SET_NO_NEW_PRIVS, 1UL, 0UL, 0UL, 0UL) != 0)
        return fail_errno("cannot forbid new privileges");
    if (new_root && (fchdir(new_root->fd.get()) != 0 || chroot(".") != 0))
        return fail_errno("cannot change root to ", new_root->path);
    return {};
}

Outcome limit_session(Call& call, const Account& account, const Rules& read) {
    Diagnostics failed_look_ups;
    Plan plan = TRY(plan_for(account, read.rules, failed_look_ups));
    log_errors(call, failed_look_ups);
    if (plan.is_exempt) return Status::success;
    // The limits hold even for a refused user, whom an `optional` rule would let in.
    Result<> admission = require_room_to_log_in(call, account, plan);
    if (plan.is_root_directory_in_doubt)
        admission = fail_at(std::exchange(plan.root_directory, nullptr)->where,
                            concat("cannot tell whether to confine ", account.name));
    TRY(restrict_process(call, plan));
    TRY(std::move(admission));
    return Status::success;
}

} // namespace

struct Limits {
    static constexpr Options options{"conf=", "set_all", "inherit", "utmp_early", "noaudit"};

    static Outcome open_session(Call& call) {
        if (!call.item(Item::user)) return fail(Status::session_err, "the application has named no user");
        const Account account = TRY(call.account());
        const Configuration read = read_configuration(call);
        for (const std::string& path : read.paths) call.log(Level::debug, "reading settings from '", path, "'");
        if (read.failure) return with_status(Outcome(Failure(*read.failure)), Status::service_err);
        log_errors(call, read.findings);
        return with_status(limit_session(call, account, read), Status::perm_denied);
    }
    static Outcome close_session(Call& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_limits

GATEHOUSE_MODULE(gatehouse::pam_limits::Limits, open_session, close_session)
