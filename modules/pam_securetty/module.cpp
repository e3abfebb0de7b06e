// Admits root only on a listed terminal, or on the kernel's console.
#include <gatehouse/module.hpp>

#include "securetty.hpp"

#include <gatehouse/list_file.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_securetty {
namespace {

// A file that cannot be read names no console.
bool names_console(const char* path, std::string_view prefix, std::string_view terminal) {
    const std::string text = read_if_present(path).value_or(std::nullopt).value_or("");
    for (const std::string_view word : split_words(text, " \t\n"))
        if (const auto console = after_prefix(word, prefix); console && before(*console, ',') == terminal) return true;
    return false;
}

bool is_kernel_console(std::string_view terminal) {
    return !terminal.empty() && (names_console("/proc/cmdline", "console=", terminal) ||
                                 names_console("/sys/class/tty/console/active", "", terminal));
}

} // namespace

struct Securetty {
    static constexpr Options options{"noconsole"};

    static Outcome authenticate(Call& call) {
        // An unknown user is treated as root is, so that the answer does not tell which accounts exist.
        const auto found = find_account(TRY(call.user()));
        if (!found) call.log(found.error());
        const auto account = found.value_or(std::nullopt);
        if (account && !account->is_root()) return Status::success;
        const auto tty = call.item(Item::tty);
        if (!tty) return fail(Status::service_err, "cannot determine user's tty");
        const std::string_view terminal = after_prefix(*tty, "/dev/").value_or(*tty);

        const auto secure = TRY(with_status(read_list_if_present(securetty_path), Status::service_err));
        if (secure && secure->damage) call.log(*secure->damage);
        if (!secure || lists(*secure, terminal) || (!call.has("noconsole") && is_kernel_console(terminal))) {
            call.log(Level::debug, "access allowed on ", quote(terminal));
            return Status::success;
        }
        if (const auto missed = missed_by_blanks(*secure, terminal)) call.log(*missed);
        call.log(Level::notice, "access denied: tty ", quote(terminal), " is not secure !");
        return account ? Status::auth_err : Status::user_unknown;
    }
    static Outcome setcred(Call& /*call*/) { return Status::success; }
    static Outcome acct_mgmt(Call& call) { return authenticate(call); }
};

} // namespace gatehouse::pam_securetty

GATEHOUSE_MODULE(gatehouse::pam_securetty::Securetty, authenticate, setcred, acct_mgmt)
