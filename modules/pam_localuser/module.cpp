// Tells the users of the local password file from those of a directory service.
#include <gatehouse/declaration.hpp>

#include <gatehouse/passwd_file.hpp>

namespace gatehouse::pam_localuser {

struct Localuser {
    static constexpr About about{.summary = "requires the account to be in /etc/passwd", .role = Role::gate};

    struct Settings {
        Path file{"file", "/etc/passwd", "The password file to read."};
        Flag debug{"debug", "Log the verdict, and which file was read."};
    };

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_or_failure).returns(Operation::setcred, {Status::success});
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        if (!host.has_files() || !settings.file.is_given()) return {};
        const auto found = has_passwd_line(settings.file, "root", host.root());
        return found.has_value() ? Diagnostics() : Diagnostics{unreadable_file(settings.file, found.error())};
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host) {
        if (auto fault = fault_of_user_name(login.user)) return refuse(Status::service_err, {}, std::move(*fault));
        if (!host.has_files()) return fail(Status::service_err, "there is no password file to read");
        if (TRY(with_status(has_passwd_line(settings.file, login.user, host.root()), Status::service_err)))
            return admit(at(settings.file), "the user is local");
        // Stacks branch on it at every login, so a failure is no news.
        return refuse(Status::perm_denied, at(settings.file), "the user is not local").logged_as(Level::debug);
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_localuser

GATEHOUSE_DECLARE_FOR_ALL(pam_localuser, gatehouse::pam_localuser::Localuser)
