// Checks, ages and changes the passwords of passwd(5) and shadow(5), and logs sessions.
#include "change.hpp"
#include "passwords/module_calls.hpp"
#include "user.hpp"

#include <gatehouse/declaration.hpp>

namespace gatehouse::pam_unix {
namespace {

using passwords::EmptyPassword;
using passwords::Standing;
using passwords::Validity;

constexpr const char* last_authentication = "gatehouse_unix_authentication";
// Spares closing a session the look-up of whether its user may be named in the log.
constexpr const char* known_session_user = "gatehouse_unix_session_user";

Status result_of_authentication(const ModuleCall& call, Status if_none) {
    const Status* status = call.kept<Status>(last_authentication);
    return status != nullptr ? *status : if_none;
}

EmptyPassword rule_for_empty_password(const Settings& settings, const ModuleCall& call, const User& user) {
    if (call.has_flag(PAM_DISALLOW_NULL_AUTHTOK)) return EmptyPassword::refused;
    if (settings.nullok) return EmptyPassword::allowed;
    if (!settings.nullresetok || !user.has_blank_password() ||
        !user.standing().value_or(Standing()).needs_new_password())
        return EmptyPassword::refused;
    log_detail(call, concat("user [", user.name(), "] has expired blank password, enabling nullok"));
    return EmptyPassword::allowed;
}

Result<std::string_view> obtain_guess(const Settings& settings, ModuleCall& call, const User& user) {
    auto guess = call.password();
    if (guess || guess.error().status == Status::incomplete) return guess;
    // An unknown name may be a password typed at the wrong prompt.
    const bool names_user = !user.is_unknown() || settings.audit;
    call.log(Level::critical, "auth could not identify password for [", names_user ? user.name() : "", "]");
    if (guess.error().status == Status::authtok_err) TRY(call.keep(passwords::unanswered_prompt_mark, true));
    return guess;
}

Outcome check_user(const Settings& settings, ModuleCall& call) {
    if (call.kept<bool>(passwords::unanswered_prompt_mark) != nullptr)
        TRY(call.forget(passwords::unanswered_prompt_mark));
    const User user = TRY(User::find(TRY(acceptable_user_name(settings, call))));
    const EmptyPassword empty = rule_for_empty_password(settings, call, user);
    if (empty == EmptyPassword::allowed && user.has_blank_password()) {
        log_detail(call, concat("user [", user.name(), "] has blank password; authenticated without it"));
        return Status::success;
    }
    return attempt_password(settings, call, user, TRY(obtain_guess(settings, call, user)), empty);
}

Result<User> known_user(const Settings& settings, std::string_view name, const Host& host) {
    User user = TRY(User::find(name, host.root()));
    if (!user.is_unknown()) return user;
    return fail(Status::user_unknown,
                concat("could not identify user (from getpwnam(", settings.audit ? name : "", "))"));
}

Verdict warn_of_expiry(const Settings& settings, const std::string& name, passwords::Day days) {
    Verdict verdict = admit({}, concat("password for user ", name, " will expire in ", days, " days"));
    if (settings.no_warn) return verdict;
    return std::move(verdict).showing(
        printed(translate("Warning: your password will expire in %d day.",
                          "Warning: your password will expire in %d days.", static_cast<unsigned long>(days)),
                static_cast<int>(days)));
}

// Sought only for a refusal. There is none if the dates came from the helper or from a directory.
Location shadow_line_of(const Settings& settings, const std::string& name, const Host& host) {
    const auto shadow = passwords::ColonFile::read(settings.files.shadow, host.root());
    const auto line = shadow ? shadow->find(name) : std::nullopt;
    return line ? line->where : Location();
}

Verdict verdict_on(Result<Standing> found, const Settings& settings, const std::string& name, bool used_password,
                   const Host& host) {
    if (!found && settings.broken_shadow) return admit();
    const Standing standing = TRY(std::move(found));
    const bool is_about_password = standing.needs_new_password() || standing.validity == Validity::inactive;
    if (is_about_password && settings.no_pass_expiry && !used_password) return admit();

    const auto refusal = [&](Status status, std::string reason, const char* notice) {
        return refuse(status, shadow_line_of(settings, name, host), std::move(reason)).showing(notice);
    };
    const char* const has_expired = "Your account has expired; please contact your system administrator.";
    switch (standing.validity) {
    case Validity::account_expired:
        return refusal(Status::acct_expired, concat("account ", name, " has expired (account expired)"),
                       translate(has_expired));
    case Validity::inactive:
        return refusal(Status::authtok_expired, concat("account ", name, " has expired (failed to change password)"),
                       translate(has_expired));
    case Validity::change_demanded:
        return refusal(Status::new_authtok_reqd, concat("expired password for user ", name, " (root enforced)"),
                       translate("You are required to change your password immediately (administrator enforced)."));
    case Validity::password_expired:
        return refusal(Status::new_authtok_reqd, concat("expired password for user ", name, " (password aged)"),
                       translate("You are required to change your password immediately (password expired)."));
    default: return standing.days_left ? warn_of_expiry(settings, name, *standing.days_left) : admit();
    }
}

Result<std::string_view> session_user(const ModuleCall& call) {
    const std::string_view name = call.item(Item::user).value_or("");
    if (name.empty())
        return fail(Status::session_err, concat(name_of(call.operation()), " - error recovering username"));
    return name;
}

} // namespace

struct Unix {
    static constexpr About about{.summary = "checks the local password", .role = Role::credential};
    using Settings = pam_unix::Settings;

    static void complete(Settings& settings, const Host& /*host*/, Diagnostics& findings) {
        settings.change.hash.read_misspelt(settings.unknown, findings);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule, std::string_view type) {
        Diagnostics found = check_change(settings, host, rule, type == "password");
        if (settings.nullresetok)
            found.push_back({.severity = Severity::warning,
                             .name = reads_differently,
                             .where = rule,
                             .message = "with nullresetok, Linux-PAM admits a blank password even where the "
                                        "application forbids it; Gatehouse does not",
                             .help = "allow blank passwords in the application, as with sshd's PermitEmptyPasswords"});
        return found;
    }

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always()
            .has(Trait::asks_new_password)
            .returns(success_or_failure)
            .returns(Operation::acct_mgmt, success_or_failure | ResultSet{Status::new_authtok_reqd});
    }

    /// The account check, of a user who gave the password. It runs no helper, so it needs to read the shadow file.
    static Verdict decide(const Settings& settings, const Login& login, const Host& host) {
        if (login.operation != Operation::acct_mgmt) return fail("pam_unix can foresee only its account check");
        const User user = TRY(known_user(settings, login.user, host));
        if (user.needs_helper()) return fail_code(EACCES, concat("cannot read ", settings.files.shadow.path()));
        return verdict_on(user.standing_on(passwords::day_of(host.now())), settings, user.name(), true, host);
    }

    static Outcome authenticate(const Settings& settings, ModuleCall& call) {
        Outcome outcome = check_user(settings, call);
        TRY(call.keep(last_authentication, outcome ? *outcome : outcome.error().status.value_or(Status::auth_err)));
        return outcome;
    }

    static Outcome setcred(const Settings& settings, ModuleCall& call) {
        return settings.likeauth ? result_of_authentication(call, Status::success) : Status::success;
    }

    // As decide(), with the helper and with what authenticate saw.
    static Verdict acct_mgmt(const Settings& settings, ModuleCall& call) {
        const auto name = call.item(Item::user);
        if (!name) return fail(Status::user_unknown, concat("could not identify user (from uid=", getuid(), ")"));
        const User user = TRY(known_user(settings, *name, Host()));
        Result<Standing> standing = user.standing();
        const bool is_known = standing.has_value();
        const bool has_aged = is_known && standing->validity == Validity::password_expired;
        const bool used_password = result_of_authentication(call, Status::auth_err) == Status::success;
        Verdict verdict = verdict_on(std::move(standing), settings, user.name(), used_password, Host());
        const bool is_detail = has_aged || (is_known && !verdict.refuses());
        if (!is_detail || verdict.reason().empty()) return verdict;
        log_detail(call, verdict.to_string());
        return std::move(verdict).logged_as(std::nullopt);
    }

    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        const std::string_view name = TRY(session_user(call));
        if (settings.quiet) return Status::success;
        const auto account = find_account(name).value_or(std::nullopt);
        if (account) std::ignore = call.keep(known_session_user, std::string(name));
        call.log(Level::info, "session opened for user ", account || settings.audit ? name : "",
                 "(uid=", account ? concat(account->uid) : "getpwnam error", ") by ", login_name(call),
                 "(uid=", getuid(), ")");
        return Status::success;
    }

    static Outcome close_session(const Settings& settings, ModuleCall& call) {
        const std::string_view name = TRY(session_user(call));
        if (settings.quiet) return Status::success;
        const auto* known = call.kept<std::string>(known_session_user);
        call.log(Level::info, "session closed for user ",
                 known != nullptr && *known == name ? name : name_for_log(settings, name));
        return Status::success;
    }

    static Outcome chauthtok(const Settings& settings, ModuleCall& call) { return change_password(settings, call); }
};

} // namespace gatehouse::pam_unix

GATEHOUSE_DECLARE_FOR_ALL(pam_unix, gatehouse::pam_unix::Unix)
