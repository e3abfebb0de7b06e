// Keeps ordinary users out while the machine is being maintained.
#include <gatehouse/declaration.hpp>

namespace gatehouse::pam_nologin {
namespace {

struct Notice {
    std::string path;
    bool is_world_readable = false;
};

std::string text_of(const TextFile& notice) {
    std::string text;
    for (const TextLine& line : notice.lines) text += concat(line.text, '\n');
    if (notice.lacks_last_newline) text.pop_back();
    return text;
}

} // namespace

struct Nologin {
    static constexpr About about{.summary = "keeps users out while a nologin file exists", .role = Role::gate};

    struct Settings {
        Path file{"file", "", "Look for this file, and not for the usual two."};
        Flag successok{"successok", "Return `success` in place of `ignore`. That can be the only success in a stack, "
                                    "and so let a user in by itself."};
        File notice{"/var/run/nologin", "The notice, whose presence shuts users out."};
        File other_notice{"/etc/nologin", "The same, if the first is absent."};
    };

    static void describe(const Settings& settings, Description& it) {
        it.always().returns(ignore_or_failure).returns(Operation::setcred, {Status::ignore});
        it.with(settings.successok).returns(success_ignore_or_failure);
    }

    static std::optional<Notice> find_notice(const Settings& settings, const Host& host) {
        const auto notice_at = [&](const std::string& path) -> std::optional<Notice> {
            const auto status = host.status_of(path);
            if (status.has_value() && *status) return Notice{path, ((*status)->st_mode & S_IROTH) != 0};
            if (status.has_value()) return std::nullopt;
            // Where looking failed, opening may yet show that there is none.
            if (const auto bytes = host.read_if_present(path); bytes.has_value() && !*bytes) return std::nullopt;
            return Notice{path, true};
        };
        if (settings.file.is_given()) return notice_at(settings.file);
        const auto first = notice_at(settings.notice);
        return first ? first : notice_at(settings.other_notice);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        const auto notice = find_notice(settings, host);
        if (!notice) return {};
        if (const auto text = read_text(notice->path, host.root()); !text)
            return {unreadable_file(notice->path, text.error())};
        if (notice->is_world_readable) return {};
        return {
            {.severity = Severity::warning,
             .name = reads_differently,
             .where = {notice->path},
             .message = "in a program that may not read this notice, Linux-PAM admits everyone and Gatehouse only root",
             .help = "let everyone read it, or remove it"}};
    }

    static Result<Login> login(const Settings& /*settings*/, ModuleCall& call) {
        return login_of(call, Status::user_unknown);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        const Status pass = settings.successok ? Status::success : Status::ignore;
        const auto notice = find_notice(settings, host);
        if (!notice) return {pass, {}, {}};
        const auto text = read_text_if_present(notice->path, host.root());
        if (text && !*text) return {pass, {}, {}};

        // A notice that cannot be read still keeps users out, and still lets root in to mend it.
        if (!text) logger.log(text.error());
        const auto account = TRY(host.find_account(login.user));
        const Status refusal = account ? Status::auth_err : Status::user_unknown;
        Verdict verdict = account && account->is_root()
                              ? Verdict(pass, at(notice->path), "logins are closed, but not to root")
                              : refuse(refusal, at(notice->path), "logins are closed");
        if (!text) return verdict;
        return std::move(verdict).showing(text_of(**text));
    }

    static Outcome setcred(const Settings& settings, ModuleCall& /*call*/) {
        return settings.successok ? Status::success : Status::ignore;
    }
};

} // namespace gatehouse::pam_nologin

GATEHOUSE_DECLARE(pam_nologin, gatehouse::pam_nologin::Nologin, authenticate, setcred, acct_mgmt)
