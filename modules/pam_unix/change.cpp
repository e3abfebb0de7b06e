#include "change.hpp"

#include "attempts.hpp"
#include "passwords/history.hpp"
#include "passwords/host_module.hpp"
#include "passwords/module_calls.hpp"
#include "quality.hpp"
#include "store.hpp"

#include <gatehouse/findings.hpp>
#include <gatehouse/scope_exit.hpp>

#include <security/pam_ext.h>

#include <climits>

namespace gatehouse::pam_unix {
namespace {

using passwords::ColonFile;
using passwords::is_administrator;
using passwords::Validity;

Result<> require_local_user(Call& call, const std::string& name) {
    if (TRY(passwords::is_local_user(name))) return {};
    if (call.has("nis")) {
        call.show_error(nis_is_unsupported);
        return fail(Status::authtok_err, nis_is_unsupported);
    }
    log_detail(call, concat("user \"", name_for_log(call, name), "\" does not exist in /etc/passwd"));
    return fail(Status::user_unknown);
}

Result<> require_right_to_change(Call& call, const User& user) {
    switch (TRY(user.standing()).validity) {
    case Validity::account_expired: return fail(Status::acct_expired);
    case Validity::inactive: return fail(Status::authtok_expired);
    case Validity::too_young_to_change:
        call.show_error(translate("You must wait longer to change your password."));
        return fail(Status::authtok_err);
    default: return {};
    }
}

Outcome check_before_change(Call& call, const User& user) {
    if (is_administrator(call)) return Status::success;
    if (!user.has_blank_password()) {
        call.show_info(printed(translate("Changing password for %s."), user.name().c_str()));
        const auto old = call.password(Token::old);
        if (!old) {
            call.log(Level::notice, "password - (old) token not obtained");
            return Failure(old.error());
        }
        const Status status = TRY(attempt_password(call, user, *old, passwords::EmptyPassword::allowed));
        if (status != Status::success) return status;
    }
    TRY(require_right_to_change(call, user));
    return Status::success;
}

// Only some of Debian's builds have these checks. Debian 12's, and other systems', take the word and do nothing.
bool checks_for_weakness(const Call& call) {
    return call.has("obscure") && passwords::host_module_mentions("pam_unix.so", "palindrome") == true;
}

Result<std::optional<const char*>> objection_to(std::string_view fresh, const Call& call, const std::string& name,
                                                const ChangeRules& rules) {
    const std::string_view old = call.token(Token::old).value_or("");
    if (fresh.empty()) return translate("No password has been supplied.");
    if (equal_in_constant_time(fresh, old)) return translate("The password has not been changed.");
    if (fresh.size() > passwords::longest_password) return translate("You must choose a shorter password.");
    if (is_administrator(call)) return std::nullopt;
    if (fresh.size() < rules.shortest) return translate("You must choose a longer password.");
    if (rules.remembered > 0) {
        const ColonFile history = TRY(ColonFile::read(passwords::history_path));
        if (TRY(passwords::is_among(fresh, passwords::old_hashes_of(history, name))))
            return translate("Password has been already used. Choose another.");
    }
    return checks_for_weakness(call) ? weakness_of(fresh, old) : std::nullopt;
}

Result<std::string_view> acceptable_new_password(Call& call, const std::string& name, const ChangeRules& rules) {
    const bool may_ask = !call.has("use_authtok") && !call.has("use_first_pass");
    for (int tries = may_ask ? 3 : 1; tries > 0; --tries) {
        const std::string_view fresh = TRY(call.password());
        const auto objection = TRY(objection_to(fresh, call, name, rules));
        if (!objection) return fresh;
        call.show_error(*objection);
        TRY(call.set_token(Token::current, nullptr));
    }
    call.log(Level::notice, "new password not acceptable");
    return fail(Status::authtok_err);
}

// The first pass proves nothing here: the stack may have passed it through another module, and time has gone by.
Result<> confirm_under_lock(Call& call, const std::string& name) {
    if (is_administrator(call)) return {};
    const User user = TRY(User::find(name));
    const auto old = call.token(Token::old);
    if (!user.has_blank_password() &&
        (!old || user.check(call, *old, passwords::EmptyPassword::allowed) != Status::success)) {
        call.log(Level::notice, old ? "user password changed by another process" : "user not authenticated");
        return fail(Status::auth_err);
    }
    return require_right_to_change(call, user);
}

Result<> remember_old_password(Call& call, const ChangeRules& rules, const passwords::PasswordLock& lock) {
    const auto old = call.token(Token::old);
    if (!old || rules.remembered == 0) return {};
    const Account account = TRY(call.account());
    const ColonFile history = TRY(ColonFile::read(passwords::history_path));
    log_errors(call, passwords::faults_in(history));
    const auto hashes = passwords::old_hashes_of(history, account.name);
    // Changes that fail after this point must not push older passwords out.
    if (!hashes.empty() && TRY(passwords::matches_hash(*old, hashes.back()))) return {};
    // Linux-PAM's pam_unix reads no other method from this file.
    const Secret hash = TRY(passwords::make_hash(*old, {"md5"}));
    return passwords::remember_hash(passwords::history_path, account, hash.view(), rules.remembered, lock);
}

// A write can fail after its rename. The result must say which password works.
Result<> store_or_leave(Call& call, const std::string& name, std::string_view hash,
                        const passwords::PasswordLock& lock) {
    auto stored = store_hash(name, hash, call.has("shadow") ? HashPlace::shadow_file : HashPlace::where_it_is, lock);
    if (stored || !is_in_effect(name, hash).value_or(false)) return stored;
    call.log(stored.error());
    return {};
}

Outcome carry_change_out(Call& call, const std::string& name, const ChangeRules& rules) {
    // A later module would store a password that was left behind, though the application is told of a failure.
    // An earlier module's stays until the user proves to be ours: it may be meant for another back end.
    bool is_ours_to_withdraw = !call.token(Token::current);
    ScopeExit withdraw([&] {
        if (is_ours_to_withdraw) std::ignore = call.set_token(Token::current, nullptr);
    });
    const Secret hash = TRY(passwords::make_hash(TRY(acceptable_new_password(call, name, rules)), rules.recipe));
    const auto lock = TRY(passwords::PasswordLock::take());
    TRY(confirm_under_lock(call, name));
    is_ours_to_withdraw = true;
    TRY(remember_old_password(call, rules, lock));
    const std::string shown_name = printable(name);
    TRY(store_or_leave(call, name, hash.view(), lock));
    withdraw.dismiss();
    // Unlike Call::log, these cannot throw.
    pam_syslog(call.handle(), LOG_NOTICE, "password changed for %s", shown_name.c_str());
    if (call.has("nis"))
        pam_syslog(call.handle(), LOG_WARNING, "only the local password was changed. %s", nis_is_unsupported);
    return Status::success;
}

} // namespace

ChangeRules ChangeRules::read(const Arguments& arguments, SettingReader& reader, const Location& rule) {
    constexpr long long any = INT_MAX;
    constexpr long long longest_for_des = 8;
    ChangeRules rules{passwords::HashRecipe::choose(arguments, reader, rule)};
    const long long shortest = reader.number("minlen", 0, any).value_or(6);
    const long long remembered = reader.number("remember", 0, any).value_or(0);
    rules.shortest = static_cast<std::size_t>(std::min(shortest, rules.recipe.method == "des" ? longest_for_des : any));
    rules.remembered = static_cast<std::size_t>(std::min(remembered, passwords::longest_history));
    return rules;
}

Outcome change_password(Call& call) {
    const std::string name = TRY(acceptable_user_name(call));
    SettingReader reader(call);
    const ChangeRules rules = ChangeRules::read(call, reader);
    log_errors(call, reader.findings());
    TRY(require_local_user(call, name));
    if (call.has_flag(PAM_PRELIM_CHECK)) return check_before_change(call, TRY(User::find(name)));
    if (!call.has_flag(PAM_UPDATE_AUTHTOK)) return fail(Status::abort, "password received unknown request");
    return with_status(carry_change_out(call, name, rules), Status::authtok_err);
}

} // namespace gatehouse::pam_unix
