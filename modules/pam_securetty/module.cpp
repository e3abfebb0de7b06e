// Admits root only on a listed terminal, or on the kernel's console.
#include <gatehouse/declaration.hpp>

#include <gatehouse/list_file.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_securetty {
namespace {

// A file that cannot be read names no console.
bool names_console(const Host& host, const File& file, std::string_view prefix, std::string_view terminal) {
    const std::string text = host.read_if_present(file).value_or(std::nullopt).value_or("");
    for (const std::string_view word : split_words(text, " \t\n"))
        if (const auto console = after_prefix(word, prefix); console && before(*console, ',') == terminal) return true;
    return false;
}

} // namespace

struct Securetty {
    static constexpr About about{.summary = "limits root to listed terminals", .role = Role::gate};

    struct Settings {
        Flag noconsole{"noconsole", "A kernel console is secure only if it is listed."};
        Flag debug{"debug", "Log an admission too."};
        File terminals{"/etc/securetty", "The secure terminals, one on each line."};
        File command_line{"/proc/cmdline", "Each `console=` in it names a kernel console."};
        File active_consoles{"/sys/class/tty/console/active", "More kernel consoles."};
    };

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure).returns(Operation::setcred, {Status::success});
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        return host.has_files() ? check_list(settings.terminals, host.root()) : Diagnostics();
    }

    // The file that makes it a kernel console, if one does.
    static std::optional<Location> place_as_console(const Settings& settings, const Host& host,
                                                    std::string_view terminal) {
        if (settings.noconsole || terminal.empty()) return std::nullopt;
        if (names_console(host, settings.command_line, "console=", terminal)) return at(settings.command_line);
        if (names_console(host, settings.active_consoles, "", terminal)) return at(settings.active_consoles);
        return std::nullopt;
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        // An unknown user is treated as root is, so that the answer does not tell which accounts exist.
        const auto found = host.find_account(login.user);
        if (!found) logger.log(found.error());
        const auto account = found.value_or(std::nullopt);
        if (account && !account->is_root()) return admit();
        if (!login.tty) return fail(Status::service_err, "cannot determine user's tty");
        const std::string_view terminal = after_prefix(*login.tty, "/dev/").value_or(*login.tty);

        const auto secure = TRY(with_status(host.read_list_if_present(settings.terminals), Status::service_err));
        if (secure && secure->damage) logger.log(*secure->damage);
        auto place = secure ? place_in_list(*secure, terminal) : Location();
        if (!place) place = place_as_console(settings, host, terminal);
        if (place) return admit(*place, concat("access allowed on ", quote(terminal)));
        if (const auto missed = missed_by_blanks(*secure, terminal)) logger.log(*missed);
        return refuse(account ? Status::auth_err : Status::user_unknown, at(settings.terminals),
                      concat("access denied: tty ", quote(terminal), " is not secure !"));
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_securetty

GATEHOUSE_DECLARE(pam_securetty, gatehouse::pam_securetty::Securetty, authenticate, setcred, acct_mgmt)
