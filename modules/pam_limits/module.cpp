// Sets a session's resource limits, and caps the number of logins.
#include <gatehouse/declaration.hpp>

#include "inspection.hpp"
#include "resources.hpp"

#include <gatehouse/path_walk.hpp>
#include <gatehouse/text_file.hpp>

#include <paths.h>
#include <sys/prctl.h>
#include <unistd.h>

namespace gatehouse::pam_limits {

struct LimitsSettings {
    Path conf{"conf", "", "Read only this file."};
    Flag inherit{"inherit",
                 "Leave alone the limits that no line gives, as Linux-PAM does on Fedora and Arch.",
                 {.is_not_in_linux_pam = true}};
    Flag set_all{"set_all", "Reset them to those of process 1. This is the default, and overrides `inherit`."};
    Flag utmp_early{"utmp_early",
                    "The application has already entered this login in utmp, so it is not counted twice."};
    Flag noaudit{"noaudit", "Send no audit record when a user has too many logins."};
    Flag debug{"debug", "Log each file that is read."};
    File usual_file{"/etc/security/limits.conf", "The rules, unless `conf=` names others. It must exist."};
    File directory{"/etc/security/limits.d", "Its `.conf` files follow those rules, in the byte order of their names."};
    File defaults{limits_of_process_1_path, "The limits that no line gives."};
    File logins{_PATH_UTMP, "The logins that count towards `maxlogins` and `maxsyslogins`."};
};

namespace {

struct Configuration : Rules {
    std::vector<std::string> paths; ///< In the order of reading.
    /// Of the first file that cannot be read, or is too large. The module fails, since that file may confine users.
    std::optional<Error> failure;
};

Configuration read_configuration(const LimitsSettings& settings, const Root& root) {
    Configuration read;
    const auto note_unreadable = [&](const std::string& path, const Error& error, bool is_passed_over) {
        read.findings.push_back(unreadable_file(path, error));
        if (!is_passed_over && !read.failure) read.failure = error;
    };
    read.paths = {settings.conf.given().value_or(settings.usual_file.path())};
    if (!settings.conf.is_given()) {
        if (const auto drop_ins = list_files(settings.directory, ".conf", root))
            read.paths.insert(read.paths.end(), drop_ins->begin(), drop_ins->end());
        else
            note_unreadable(settings.directory, drop_ins.error(), !is_exhaustion(drop_ins.error().code));
    }
    for (const std::string& path : read.paths) {
        const auto file = read_config(path, root);
        if (!file) {
            const bool is_not_a_regular_file = file.error().code == 0;
            note_unreadable(path, file.error(), is_not_a_regular_file);
            continue;
        }
        for (Diagnostic& difference : encoding_differences(*file)) read.findings.push_back(std::move(difference));
        parse_limits(*file, read);
    }
    return read;
}

Verdict admission(const LimitsSettings& settings, const Account& account, const Plan& plan, const Host& host,
                  const Logger& logger) {
    if (plan.is_root_directory_in_doubt)
        return refuse(Status::perm_denied, plan.root_directory->where,
                      concat("cannot tell whether to confine ", account.name))
            .logged_as(Level::error);
    const rlim_t most = plan.logins != nullptr ? plan.logins->amount : RLIM_INFINITY;
    if (account.is_root() || most == RLIM_INFINITY) return admit();
    const rlim_t counted = TRY(with_status(count_logins(account, plan, host, logger), Status::perm_denied));
    // With utmp_early, this login is among those counted.
    if (most > 0 && counted + (settings.utmp_early ? 0 : 1) <= most) return admit();
    return refuse(Status::perm_denied, plan.logins->where,
                  concat("Too many logins (max ", most, ") for ", account.name))
        .audited_as(AuditType::anom_login_sessions, !settings.noaudit)
        .showing(printed(translate("There were too many logins for '%s'."), account.name.c_str()));
}

/// The verdict comes with the limits, so that a login reads the files once.
struct Decision {
    std::vector<Rule> rules; ///< The plan points into them.
    Plan plan;
    Verdict verdict;
};

Result<Decision> decide_session(const LimitsSettings& settings, const Login& login, const Host& host,
                                const Logger& logger) {
    const Account account = TRY(host.account(login.user));
    Configuration read = read_configuration(settings, host.root());
    for (const std::string& path : read.paths) logger.log(Level::debug, "reading settings from '", path, "'");
    if (read.failure) return with_status(Result<Decision>(Failure(*read.failure)), Status::service_err);
    log_errors(logger, read.findings);
    Diagnostics failed_look_ups;
    const Plan plan = TRY(with_status(plan_for(account, read.rules, host, failed_look_ups), Status::perm_denied));
    log_errors(logger, failed_look_ups);
    return Decision{std::move(read.rules), plan, admission(settings, account, plan, host, logger)};
}

Result<> set_priority(const Logger& logger, const Rule& rule) {
    if (setpriority(PRIO_PROCESS, 0, rule.priority) == 0) return {};
    Failure failure = fail_errno("cannot set the priority to ", rule.priority);
    failure.value().where = rule.where;
    if (rule.priority > getpriority(PRIO_PROCESS, 0)) return failure;
    logger.log(failure.value());
    return {};
}

Result<> restrict_process(const LimitsSettings& settings, const Plan& plan, const Logger& logger) {
    // Reached first, since the new limits may leave no descriptor for it.
    std::optional<Directory> new_root;
    if (plan.root_directory != nullptr && !plan.is_root_directory_in_doubt)
        new_root = TRY(walk_to_directory(plan.root_directory->directory));

    const bool inherits = settings.inherit && !settings.set_all;
    TRY(set_resource_limits(logger, plan, inherits ? Unconfigured::inherited : Unconfigured::as_process_1));
    if (plan.priority != nullptr) TRY(set_priority(logger, *plan.priority));
    if (plan.no_new_privileges != nullptr && plan.no_new_privileges->amount == 1 &&
        prctl(PR_SET_NO_NEW_PRIVS, 1UL, 0UL, 0UL, 0UL) != 0)
        return fail_errno("cannot forbid new privileges");
    if (new_root && (fchdir(new_root->fd.get()) != 0 || chroot(".") != 0))
        return fail_errno("cannot change root to ", new_root->path);
    return {};
}

} // namespace

struct Limits {
    static constexpr About about{.summary = "sets resource limits", .role = Role::helper};
    using Settings = LimitsSettings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        return TRY(decide_session(settings, login, host, logger)).verdict;
    }

    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        if (!call.item(Item::user)) return fail(Status::session_err, "the application has named no user");
        const Decision decision = TRY(decide_session(settings, login_so_far(call), Host(), call));
        // First, since the new limits and root directory may leave no way to the log.
        const Status status = decision.verdict.enforce(call, "pam_limits");
        // The limits hold even for a refused user, whom an `optional` rule would let in.
        if (!decision.plan.is_exempt)
            TRY(with_status(restrict_process(settings, decision.plan, call), Status::perm_denied));
        return status;
    }

    static Outcome close_session(ModuleCall& /*call*/) { return Status::success; }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        if (!host.has_files()) return {};
        Configuration read = read_configuration(settings, host.root());
        inspect_rules(read, host.root());
        return read.findings;
    }
};

} // namespace gatehouse::pam_limits

GATEHOUSE_DECLARE(pam_limits, gatehouse::pam_limits::Limits, open_session, close_session)
