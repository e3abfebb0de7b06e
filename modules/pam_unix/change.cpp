#include "change.hpp"

#include "passwords/host_module.hpp"
#include "passwords/module_calls.hpp"
#include "quality.hpp"
#include "store.hpp"
#include "user.hpp"

#include <gatehouse/findings.hpp>
#include <gatehouse/scope_exit.hpp>

#include <security/pam_ext.h>

#include <algorithm>

namespace gatehouse::pam_unix {
namespace {

using passwords::ColonFile;
using passwords::is_administrator;
using passwords::StoredPassword;
using passwords::Validity;

constexpr const char* nis_is_unsupported = "Changing a password over NIS is not supported; use yppasswd.";

struct ChangeRules {
    passwords::HashRecipe recipe;
    std::size_t shortest = 0;
    std::size_t remembered = 0;
};

// No part of `complete`, since a login has no need of login.defs. Its faults go to the reader.
ChangeRules rules_of(const ChangeOptions& options, SettingReader& reader) {
    constexpr long long longest_for_des = 8;
    const auto recipe = passwords::HashRecipe::choose(options.hash, reader);
    const long long shortest = recipe.method == "des" ? std::min(*options.minlen, longest_for_des) : *options.minlen;
    return {recipe, static_cast<std::size_t>(shortest),
            static_cast<std::size_t>(std::min(*options.remember, passwords::longest_history))};
}

Result<> require_local_user(const Settings& settings, ModuleCall& call, const std::string& name) {
    if (TRY(passwords::is_local_user(name, settings.files.passwd))) return {};
    if (settings.change.nis) {
        call.show_error(nis_is_unsupported);
        return fail(Status::authtok_err, nis_is_unsupported);
    }
    log_detail(call, concat("user \"", name_for_log(settings, name), "\" does not exist in /etc/passwd"));
    return fail(Status::user_unknown);
}

Result<> require_right_to_change(ModuleCall& call, const User& user) {
    switch (TRY(user.standing()).validity) {
    case Validity::account_expired: return fail(Status::acct_expired);
    case Validity::inactive: return fail(Status::authtok_expired);
    case Validity::too_young_to_change:
        call.show_error(translate("You must wait longer to change your password."));
        return fail(Status::authtok_err);
    default: return {};
    }
}

Outcome check_before_change(const Settings& settings, ModuleCall& call, const User& user) {
    if (is_administrator(call)) return Status::success;
    if (!user.has_blank_password()) {
        call.show_info(printed(translate("Changing password for %s."), user.name().c_str()));
        const auto old = call.password(Token::old);
        if (!old) {
            call.log(Level::notice, "password - (old) token not obtained");
            return Failure(old.error());
        }
        const Status status = TRY(attempt_password(settings, call, user, *old, passwords::EmptyPassword::allowed));
        if (status != Status::success) return status;
    }
    TRY(require_right_to_change(call, user));
    return Status::success;
}

// Only some of Debian's builds have these checks. Debian 12's, and other systems', take the word and do nothing.
bool checks_for_weakness(const Settings& settings) {
    return settings.change.obscure && passwords::host_module_mentions("pam_unix.so", "palindrome") == true;
}

Result<std::optional<const char*>> objection_to(const Settings& settings, const ModuleCall& call,
                                                std::string_view fresh, const std::string& name,
                                                const ChangeRules& rules) {
    const std::string_view old = call.token(Token::old).value_or("");
    if (fresh.empty()) return translate("No password has been supplied.");
    if (equal_in_constant_time(fresh, old)) return translate("The password has not been changed.");
    if (fresh.size() > passwords::longest_password) return translate("You must choose a shorter password.");
    if (is_administrator(call)) return std::nullopt;
    if (fresh.size() < rules.shortest) return translate("You must choose a longer password.");
    if (rules.remembered > 0) {
        const ColonFile history = TRY(ColonFile::read(settings.files.history));
        if (TRY(passwords::is_among(fresh, passwords::old_hashes_of(history, name))))
            return translate("Password has been already used. Choose another.");
    }
    return checks_for_weakness(settings) ? weakness_of(fresh, old) : std::nullopt;
}

Result<std::string_view> acceptable_new_password(const Settings& settings, ModuleCall& call, const std::string& name,
                                                 const ChangeRules& rules) {
    const bool may_ask = !settings.change.use_authtok && !settings.use_first_pass;
    for (int tries = may_ask ? 3 : 1; tries > 0; --tries) {
        const std::string_view fresh = TRY(call.password());
        const auto objection = TRY(objection_to(settings, call, fresh, name, rules));
        if (!objection) return fresh;
        call.show_error(*objection);
        TRY(call.set_token(Token::current, nullptr));
    }
    call.log(Level::notice, "new password not acceptable");
    return fail(Status::authtok_err);
}

// The first pass proves nothing here: the stack may have passed it through another module, and time has gone by.
Result<> confirm_under_lock(ModuleCall& call, const std::string& name) {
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

Result<> remember_old_password(const Settings& settings, ModuleCall& call, const ChangeRules& rules,
                               const passwords::PasswordLock& lock) {
    const auto old = call.token(Token::old);
    if (!old || rules.remembered == 0) return {};
    const Account account = TRY(call.account());
    const ColonFile history = TRY(ColonFile::read(settings.files.history));
    log_errors(call, passwords::faults_in(history));
    const auto hashes = passwords::old_hashes_of(history, account.name);
    // Changes that fail after this point must not push older passwords out.
    if (!hashes.empty() && TRY(passwords::matches_hash(*old, hashes.back()))) return {};
    // Linux-PAM's pam_unix reads no other method from this file.
    const Secret hash = TRY(passwords::make_hash(*old, {"md5"}));
    return passwords::remember_hash(settings.files.history, account, hash.view(), rules.remembered, lock);
}

// A write can fail after its rename. The result must say which password works.
Result<> store_or_leave(const Settings& settings, ModuleCall& call, const std::string& name, std::string_view hash,
                        const passwords::PasswordLock& lock) {
    auto stored =
        store_hash(name, hash, settings.change.shadow ? HashPlace::shadow_file : HashPlace::where_it_is, lock);
    if (stored || !is_in_effect(name, hash).value_or(false)) return stored;
    call.log(stored.error());
    return {};
}

Outcome carry_change_out(const Settings& settings, ModuleCall& call, const std::string& name,
                         const ChangeRules& rules) {
    // A later module would store a password that was left behind, though the application is told of a failure.
    // An earlier module's stays until the user proves to be ours: it may be meant for another back end.
    bool is_ours_to_withdraw = !call.token(Token::current);
    ScopeExit withdraw([&] {
        if (is_ours_to_withdraw) std::ignore = call.set_token(Token::current, nullptr);
    });
    const Secret hash =
        TRY(passwords::make_hash(TRY(acceptable_new_password(settings, call, name, rules)), rules.recipe));
    const auto lock = TRY(passwords::PasswordLock::take());
    TRY(confirm_under_lock(call, name));
    is_ours_to_withdraw = true;
    TRY(remember_old_password(settings, call, rules, lock));
    const std::string shown_name = printable(name);
    if (!passwords::has_stored_password(call)) TRY(call.keep(StoredPassword::name, StoredPassword{name}));
    auto* const stored = call.kept<StoredPassword>(StoredPassword::name);
    TRY(store_or_leave(settings, call, name, hash.view(), lock));
    if (stored != nullptr) stored->is_in_effect = true;
    withdraw.dismiss();
    // Unlike Logger::log, these cannot throw.
    pam_syslog(call.handle(), LOG_NOTICE, "password changed for %s", shown_name.c_str());
    if (settings.change.nis)
        pam_syslog(call.handle(), LOG_WARNING, "only the local password was changed. %s", nis_is_unsupported);
    return Status::success;
}

// A second rule of this module would take the first one's work for another process's, and fail.
Result<bool> is_done_already(const ModuleCall& call, const std::string& name) {
    const auto fresh = call.token(Token::current);
    if (!fresh || is_administrator(call) || !passwords::has_stored_password(call)) return false;
    return TRY(User::find(name)).check(call, *fresh, passwords::EmptyPassword::refused) == Status::success;
}

} // namespace

Outcome change_password(const Settings& settings, ModuleCall& call) {
    if (call.has_flag(PAM_PRELIM_CHECK)) passwords::begin_change(call);
    const std::string name = TRY(acceptable_user_name(settings, call));
    SettingReader reader;
    const ChangeRules rules = rules_of(settings.change, reader);
    log_errors(call, reader.findings());
    TRY(require_local_user(settings, call, name));
    if (call.has_flag(PAM_PRELIM_CHECK)) return check_before_change(settings, call, TRY(User::find(name)));
    if (!call.has_flag(PAM_UPDATE_AUTHTOK)) return fail(Status::abort, "password received unknown request");
    if (TRY(is_done_already(call, name))) return Status::success;
    return with_status(carry_change_out(settings, call, name, rules), Status::authtok_err);
}

Diagnostics check_change(const Settings& settings, const Host& host, const Location& rule, bool is_password_rule) {
    SettingReader reader(host.system());
    const ChangeRules rules = rules_of(settings.change, reader);
    Diagnostics found = reader.findings();
    const auto warn = [&](const char* name, Location where, std::string message, const char* help) {
        found.push_back({.severity = Severity::warning,
                         .name = name,
                         .where = std::move(where),
                         .message = std::move(message),
                         .help = help});
    };
    if (settings.change.nis)
        warn("bad-argument", rule, "pam_unix does not change passwords over NIS",
             "remove 'nis', and have NIS users run yppasswd");
    if (!host.has_files()) return found;

    if (is_password_rule && !rules.recipe.is_named)
        warn(reads_differently, rule,
             "neither this rule nor login.defs names a hash method, so Linux-PAM uses DES; Gatehouse uses yescrypt",
             "add 'yescrypt' to the rule, or ENCRYPT_METHOD to /etc/login.defs");
    if (rules.remembered > 0)
        std::ranges::move(passwords::check_history(settings.files.history, host.root()), std::back_inserter(found));
    const std::string_view cost_key = rules.recipe.cost_key;
    const auto key = cost_key.empty() ? std::nullopt : reader.key(cost_key, settings.files.login_defs);
    if (key && passwords::host_module_mentions("pam_unix.so", cost_key, host.root()) == false)
        warn(reads_differently, key->where,
             concat("this system's Linux-PAM ignores ", cost_key, "; Gatehouse heeds it"), "");
    return found;
}

} // namespace gatehouse::pam_unix
