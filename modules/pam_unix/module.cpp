// Checks, ages and changes the passwords of passwd(5) and shadow(5), and logs sessions.
#include "attempts.hpp"
#include "change.hpp"
#include "passwords/module_calls.hpp"

namespace gatehouse::pam_unix {
namespace {

using passwords::EmptyPassword;
using passwords::Standing;
using passwords::Validity;

constexpr const char* last_authentication = "gatehouse_unix_authentication";
// Spares closing a session the look-up of whether its user may be named in the log.
constexpr const char* known_session_user = "gatehouse_unix_session_user";

Status result_of_authentication(const Call& call, Status if_none) {
    const Status* status = call.kept<Status>(last_authentication);
    return status != nullptr ? *status : if_none;
}

EmptyPassword rule_for_empty_password(const Call& call, const User& user) {
    if (call.has_flag(PAM_DISALLOW_NULL_AUTHTOK)) return EmptyPassword::refused;
    if (call.has("nullok") || call.has("nullok_secure")) return EmptyPassword::allowed;
    if (!call.has("nullresetok") || !user.has_blank_password() ||
        !user.standing().value_or(Standing()).needs_new_password())
        return EmptyPassword::refused;
    log_detail(call, concat("user [", user.name(), "] has expired blank password, enabling nullok"));
    return EmptyPassword::allowed;
}

Result<std::string_view> obtain_guess(Call& call, const User& user) {
    auto guess = call.password();
    if (guess || guess.error().status == Status::incomplete) return guess;
    // An unknown name may be a password typed at the wrong prompt.
    const bool names_user = !user.is_unknown() || call.has("audit");
    call.log(Level::critical, "auth could not identify password for [", names_user ? user.name() : "", "]");
    if (guess.error().status == Status::authtok_err) TRY(call.keep(passwords::unanswered_prompt_mark, true));
    return guess;
}

Outcome check_user(Call& call) {
    if (call.kept<bool>(passwords::unanswered_prompt_mark) != nullptr)
        TRY(call.forget(passwords::unanswered_prompt_mark));
    const User user = TRY(User::find(TRY(acceptable_user_name(call))));
    const EmptyPassword empty = rule_for_empty_password(call, user);
    if (empty == EmptyPassword::allowed && user.has_blank_password()) {
        log_detail(call, concat("user [", user.name(), "] has blank password; authenticated without it"));
        return Status::success;
    }
    return attempt_password(call, user, TRY(obtain_guess(call, user)), empty);
}

void warn_of_expiry(Call& call, const std::string& name, passwords::Day days) {
    log_detail(call, concat("password for user ", name, " will expire in ", days, " days"));
    if (call.has("no_warn")) return;
    call.show_info(
        printed(translate("Warning: your password will expire in %d day.",
                          "Warning: your password will expire in %d days.", static_cast<unsigned long>(days)),
                static_cast<int>(days)));
}

Status announce(Call& call, const std::string& name, const Standing& standing) {
    const char* const has_expired = "Your account has expired; please contact your system administrator.";
    switch (standing.validity) {
    case Validity::account_expired:
        call.log(Level::notice, "account ", name, " has expired (account expired)");
        call.show_error(translate(has_expired));
        return Status::acct_expired;
    case Validity::inactive:
        call.log(Level::notice, "account ", name, " has expired (failed to change password)");
        call.show_error(translate(has_expired));
        return Status::authtok_expired;
    case Validity::change_demanded:
        call.log(Level::notice, "expired password for user ", name, " (root enforced)");
        call.show_error(translate("You are required to change your password immediately (administrator enforced)."));
        return Status::new_authtok_reqd;
    case Validity::password_expired:
        log_detail(call, concat("expired password for user ", name, " (password aged)"));
        call.show_error(translate("You are required to change your password immediately (password expired)."));
        return Status::new_authtok_reqd;
    default:
        if (standing.days_left) warn_of_expiry(call, name, *standing.days_left);
        return Status::success;
    }
}

Result<std::string_view> session_user(const Call& call) {
    const std::string_view name = call.item(Item::user).value_or("");
    if (name.empty())
        return fail(Status::session_err, concat(name_of(call.operation()), " - error recovering username"));
    return name;
}

struct Unix {
    static constexpr Options options{
        "audit",    "authtok_type=", "bigcrypt",    "blowfish", "broken_shadow",  "des",       "gost_yescrypt",
        "likeauth", "md5",           "minlen=",     "nis",      "no_pass_expiry", "nodelay",   "noreap",
        "nullok",   "nullok_secure", "nullresetok", "obscure",  "quiet",          "remember=", "rounds=",
        "scrypt",   "sha256",        "sha512",      "shadow",   "use_authtok",    "yescrypt"};

    static Outcome authenticate(Call& call) {
        Outcome outcome = check_user(call);
        TRY(call.keep(last_authentication, outcome ? *outcome : outcome.error().status.value_or(Status::auth_err)));
        return outcome;
    }

    static Outcome setcred(Call& call) {
        return call.has("likeauth") ? result_of_authentication(call, Status::success) : Status::success;
    }

    static Outcome acct_mgmt(Call& call) {
        const auto name = call.item(Item::user);
        if (!name) return fail(Status::user_unknown, concat("could not identify user (from uid=", getuid(), ")"));
        const User user = TRY(User::find(*name));
        if (user.is_unknown())
            return fail(Status::user_unknown,
                        concat("could not identify user (from getpwnam(", name_for_log(call, *name), "))"));

        auto found = user.standing();
        if (!found && call.has("broken_shadow")) return Status::success;
        const Standing standing = TRY(std::move(found));
        const bool is_about_password = standing.needs_new_password() || standing.validity == Validity::inactive;
        if (is_about_password && call.has("no_pass_expiry") &&
            result_of_authentication(call, Status::auth_err) != Status::success)
            return Status::success;
        return announce(call, user.name(), standing);
    }

    static Outcome open_session(Call& call) {
        const std::string_view name = TRY(session_user(call));
        if (call.has("quiet")) return Status::success;
        const auto account = find_account(name).value_or(std::nullopt);
        if (account) std::ignore = call.keep(known_session_user, std::string(name));
        call.log(Level::info, "session opened for user ", account || call.has("audit") ? name : "",
                 "(uid=", account ? concat(account->uid) : "getpwnam error", ") by ", login_name(call),
                 "(uid=", getuid(), ")");
        return Status::success;
    }

    static Outcome close_session(Call& call) {
        const std::string_view name = TRY(session_user(call));
        if (call.has("quiet")) return Status::success;
        const auto* known = call.kept<std::string>(known_session_user);
        call.log(Level::info, "session closed for user ",
                 known != nullptr && *known == name ? name : name_for_log(call, name));
        return Status::success;
    }

    static Outcome chauthtok(Call& call) { return change_password(call); }
};

} // namespace
} // namespace gatehouse::pam_unix

GATEHOUSE_MODULE(gatehouse::pam_unix::Unix, authenticate, setcred, acct_mgmt, open_session, close_session, chauthtok)
