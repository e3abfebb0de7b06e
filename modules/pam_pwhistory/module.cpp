// Refuses a new password that the user has had before, and remembers the one that is being replaced.
#include "passwords/module_calls.hpp"
#include "passwords/user_record.hpp"
#include "settings.hpp"

#include <gatehouse/findings.hpp>
#include <gatehouse/scope_exit.hpp>

namespace gatehouse::pam_pwhistory {
namespace {

using namespace passwords;

Outcome ask_for_unused_password(Call& call, const Settings& settings, const OldHashes& used) {
    for (long long tries = settings.tries; tries > 0; --tries) {
        auto typed = call.password();
        if (!typed && typed.error().status == Status::try_again) continue;
        if (!TRY(is_among(TRY(std::move(typed)), used))) return Status::success;
        call.log(Level::debug, "New password already used");
        if (is_administrator(call) && !settings.binds_root) {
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
Outcome check_before_change(Call& call, const Settings& settings) {
    const auto account = TRY(find_account(TRY(call.user())));
    if (!account) return Status::success;
    const UserRecord record = TRY(readable_record(*account));
    log_errors(call, faults_in(TRY(ColonFile::read(settings.file))));
    if (std::holds_alternative<Hashed>(record.credential) && is_on_read_only_file_system(settings.file))
        return fail_code(EROFS, concat("cannot write ", settings.file));
    return Status::success;
}

Outcome check_and_remember(Call& call, const Settings& settings) {
    const Account account = TRY(call.account());
    // A later module would store a password that was left behind, though the application is told of a failure.
    ScopeExit withdraw([&] { std::ignore = call.set_token(Token::current, nullptr); });
    const UserRecord record = TRY(readable_record(account));
    const auto* current = std::get_if<Hashed>(&record.credential);

    const ColonFile history = TRY(ColonFile::read(settings.file));
    OldHashes used = old_hashes_of(history, account.name);
    if (current != nullptr) used = with_newest(std::move(used), current->hash.view(), settings.remembered);
    const Status status = TRY(ask_for_unused_password(call, settings, used));
    if (status != Status::success) return status;
    if (current != nullptr) {
        const auto stored = PasswordLock::take().and_then([&](const PasswordLock& lock) {
            return remember_hash(settings.file, account, current->hash.view(), settings.remembered, lock);
        });
        if (!stored) call.log(Level::error, "the old password is not remembered: ", stored.error().to_string());
    }
    withdraw.dismiss();
    return status;
}

struct Pwhistory {
    static constexpr Options options = pwhistory_options;

    static Outcome chauthtok(Call& call) {
        auto reader = open_settings({.arguments = Arguments(call.words())});
        const Settings settings = Settings::read(reader);
        log_errors(call, reader.findings());
        if (settings.remembered == 0) return Status::ignore;
        if (call.has_flag(PAM_PRELIM_CHECK))
            return with_status(check_before_change(call, settings), Status::authtok_err);
        return with_status(check_and_remember(call, settings), Status::authtok_err);
    }
};

} // namespace
} // namespace gatehouse::pam_pwhistory

GATEHOUSE_MODULE(gatehouse::pam_pwhistory::Pwhistory, chauthtok)
