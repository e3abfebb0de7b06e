// Refuses a new password that the user has had before, and remembers the one that is being replaced.
#include "passwords/crypt.hpp"
#include "passwords/history.hpp"
#include "passwords/host_module.hpp"
#include "passwords/module_calls.hpp"
#include "passwords/settings_file.hpp"
#include "passwords/user_record.hpp"

#include <gatehouse/declaration.hpp>
#include <gatehouse/scope_exit.hpp>

#include <algorithm>

namespace gatehouse::pam_pwhistory {

using namespace passwords;

namespace {

Reading<long long> read_count(std::string_view text) {
    return read_number(text, 0, INT_MAX);
}

} // namespace

struct Settings {
    Setting<long long> remember{"remember", read_count, "10",
                                "How many passwords are refused, the current one included. More than 400 count as "
                                "400. With 0 the module does nothing."};
    Setting<long long> retry{"retry", read_count, "1", "Ask up to this many times."};
    Flag enforce_for_root{"enforce_for_root", "Refuse root too, who is otherwise only told."};
    Setting<std::string> file{"file",
                              read_absolute_path,
                              history_path,
                              "The history. Linux-PAM has the option from 1.5.3.",
                              {.placeholder = "FILE", .is_not_in_linux_pam = true}};
    Setting<std::string> conf{"conf",
                              read_any_path,
                              "",
                              "Read this file in place of `pwhistory.conf`(5). Linux-PAM has the option from 1.5.3.",
                              {.placeholder = "FILE", .is_not_in_linux_pam = true}};
    // The library acts on these two.
    Flag use_authtok{"use_authtok", "Do not ask: take the new password from an earlier module."};
    Text authtok_type{"authtok_type", "", "Put this word in the prompts.", {.placeholder = "WORD"}};
    Flag debug{"debug", "Log each refusal."};
    SettingsFile defaults{"/etc/security/pwhistory.conf", "Defaults for the options; see `pwhistory.conf`(5)."};
    UnknownWords unknown;

    [[nodiscard]] std::size_t remembered() const {
        return static_cast<std::size_t>(std::min(*remember, longest_history));
    }
};

namespace {

// The hash that the first pass saw, as a Secret.
constexpr const char* replaced_hash = "gatehouse_pwhistory_replaced";

Outcome ask_for_unused_password(ModuleCall& call, const Settings& settings, const OldHashes& used) {
    for (long long tries = std::max(*settings.retry, 1LL); tries > 0; --tries) {
        auto typed = call.password();
        if (!typed && typed.error().status == Status::try_again) continue;
        if (!TRY(is_among(TRY(std::move(typed)), used))) return Status::success;
        call.log(Level::debug, "New password already used");
        if (is_administrator(call) && !settings.enforce_for_root) {
            call.show_info(translate("Password has been already used."));
            return Status::success;
        }
        call.show_error(translate("Password has been already used. Choose another."));
        TRY(call.set_token(Token::current, nullptr));
    }
    call.log(Level::debug, "Aborted, too many tries");
    return Status::maxtries;
}

Result<UserRecord> readable_record(const Account& account) {
    UserRecord record = TRY(find_user_record(account.name));
    if (record.shadow == ShadowEntry::out_of_reach) return fail("cannot read /etc/shadow");
    return record;
}

bool is_on_read_only_file_system(const std::string& path) {
    if (faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) == 0) return false;
    if (errno != ENOENT) return errno == EROFS;
    const std::string directory = path.substr(0, path.rfind('/') + 1);
    return faccessat(AT_FDCWD, directory.c_str(), W_OK, AT_EACCESS) != 0 && errno == EROFS;
}

// Only a failure in this pass keeps every later module from changing the password, so what can be foreseen fails here.
Outcome check_before_change(ModuleCall& call, const Settings& settings) {
    begin_change(call);
    if (call.kept<Secret>(replaced_hash) != nullptr) TRY(call.forget(replaced_hash));
    const auto account = TRY(find_account(TRY(call.user())));
    if (!account) return Status::success;
    const UserRecord record = TRY(readable_record(*account));
    log_errors(call, faults_in(TRY(ColonFile::read(*settings.file))));
    const auto* current = std::get_if<Hashed>(&record.credential);
    if (current == nullptr) return Status::success;
    if (is_on_read_only_file_system(*settings.file)) return fail_code(EROFS, concat("cannot write ", *settings.file));
    TRY(call.keep(replaced_hash, Secret(current->hash.view())));
    return Status::success;
}

void remember_or_log(const ModuleCall& call, const Settings& settings, const Account& account, std::string_view hash) {
    const auto stored = PasswordLock::take().and_then([&](const PasswordLock& lock) {
        return remember_hash(*settings.file, account, hash, settings.remembered(), lock);
    });
    if (!stored) call.log(Level::error, "the old password is not remembered: ", stored.error().to_string());
}

// Whether a module that leaves no mark, such as Linux-PAM's pam_unix, has stored the new password since the first pass.
bool is_stored_since_first_pass(const ModuleCall& call, const Hashed& current) {
    const auto* replaced = call.kept<Secret>(replaced_hash);
    const auto fresh = call.token(Token::current);
    return replaced != nullptr && fresh && replaced->view() != current.hash.view() &&
           matches_hash(*fresh, current.hash.view()).value_or(false);
}

// It is too late to refuse: the application would report a failure, though the new password holds.
Outcome remember_after_change(ModuleCall& call, const Settings& settings) {
    call.log(Level::warning, "an earlier rule has stored the password, so its history cannot be enforced");
    const auto* replaced = call.kept<Secret>(replaced_hash);
    const auto account = call.account();
    if (!account) call.log(account.error());
    if (account && replaced != nullptr) remember_or_log(call, settings, *account, replaced->view());
    return Status::success;
}

Outcome check_and_remember(ModuleCall& call, const Settings& settings) {
    if (has_stored_password(call)) return remember_after_change(call, settings);
    const Account account = TRY(call.account());
    // A later module would store a password that was left behind, though the application is told of a failure.
    ScopeExit withdraw([&] { std::ignore = call.set_token(Token::current, nullptr); });
    const UserRecord record = TRY(readable_record(account));
    const auto* current = std::get_if<Hashed>(&record.credential);
    if (current != nullptr && is_stored_since_first_pass(call, *current)) {
        withdraw.dismiss();
        return remember_after_change(call, settings);
    }

    const ColonFile history = TRY(ColonFile::read(*settings.file));
    OldHashes used = old_hashes_of(history, account.name);
    if (current != nullptr) used = with_newest(std::move(used), current->hash.view(), settings.remembered());
    const Status status = TRY(ask_for_unused_password(call, settings, used));
    if (status != Status::success) return status;
    if (current != nullptr) remember_or_log(call, settings, account, current->hash.view());
    withdraw.dismiss();
    return status;
}

// A setting that the module of Linux-PAM before 1.5.3 would not have seen.
std::optional<Location> newer_setting(const Settings& settings, const Location& rule) {
    if (settings.file.is_given()) return settings.defaults.line_of(settings.file).value_or(rule);
    for (const Option* option :
         std::array<const Option*, 3>{&settings.remember, &settings.retry, &settings.enforce_for_root})
        if (auto where = settings.defaults.line_of(*option)) return where;
    return std::nullopt;
}

} // namespace

struct Pwhistory {
    static constexpr About about{.summary = "refuses a password that was used before", .role = Role::gate};
    using Settings = pam_pwhistory::Settings;

    static void complete(Settings& settings, const Host& host, Diagnostics& findings) {
        settings.defaults.read_into(
            {OptionList(settings), {&settings.conf, &settings.use_authtok, &settings.authtok_type}}, settings.unknown,
            settings.conf, host, findings);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        if (!host.has_files()) return {};
        Diagnostics found = check_history(*settings.file, host.root());
        const auto where = newer_setting(settings, rule);
        if (where && host_module_mentions("pam_pwhistory.so", "pwhistory.conf", host.root()) == false)
            found.push_back(
                {.severity = Severity::warning,
                 .name = reads_differently,
                 .where = *where,
                 .message = "this system's Linux-PAM knows neither pwhistory.conf nor file=; Gatehouse does"});
        return found;
    }

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().has(Trait::asks_new_password).returns(success_ignore_or_failure);
    }

    static Outcome chauthtok(const Settings& settings, ModuleCall& call) {
        if (settings.remembered() == 0) return Status::ignore;
        if (call.has_flag(PAM_PRELIM_CHECK))
            return with_status(check_before_change(call, settings), Status::authtok_err);
        return with_status(check_and_remember(call, settings), Status::authtok_err);
    }
};

} // namespace gatehouse::pam_pwhistory

GATEHOUSE_DECLARE(pam_pwhistory, gatehouse::pam_pwhistory::Pwhistory, chauthtok)
