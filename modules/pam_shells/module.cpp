// Admits only users whose shell is a listed login shell.
#include <gatehouse/declaration.hpp>

#include <gatehouse/applicant.hpp>
#include <gatehouse/list_file.hpp>

namespace gatehouse::pam_shells {

struct Shells {
    static constexpr About about{.summary = "requires a shell from /etc/shells", .role = Role::gate};

    struct Settings {
        File shells{"/etc/shells", "The valid login shells, one on each line."};
    };

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_or_failure).returns(Operation::setcred, {Status::success});
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        if (!host.has_files()) return {};
        const std::string path = settings.shells;
        if (const auto shells = open_regular_if_present(path, host.root()); shells && !*shells)
            return {unreadable_file(path, fail_code(ENOENT, concat("cannot open ", path)).value())};
        return check_list(path, host.root());
    }

    static Result<Login> login(const Settings& /*settings*/, ModuleCall& call) {
        return login_of(call, Status::service_err);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        const auto account = TRY(host.find_account(login.user));
        if (!account) return refuse(Status::auth_err, {}, "the user has no account").logged_as(Level::debug);
        const std::string path = settings.shells;
        const auto shells = TRY(with_status(host.read_list_if_present(path), Status::service_err));
        if (!shells) return refuse(Status::auth_err, at(path), concat(path, " does not exist")).logged_as(Level::error);
        if (shells->damage) logger.log(*shells->damage);

        const std::string_view shell = login_shell(*account);
        if (const auto place = place_in_list(*shells, shell)) return admit(*place, "the shell is listed");
        if (const auto missed = missed_by_blanks(*shells, shell)) logger.log(*missed);
        return refuse(Status::auth_err, at(path),
                      concat("the shell of ", account->name, ", ", quote(shell), ", is not listed"));
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_shells

GATEHOUSE_DECLARE(pam_shells, gatehouse::pam_shells::Shells, authenticate, setcred, acct_mgmt)
