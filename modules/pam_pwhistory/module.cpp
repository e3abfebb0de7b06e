// Refuses a new password that the user has had before, and remembers the one that is being replaced.
#include "pam_pwhistory/settings.hpp"
#include "passwords/module_calls.hpp"
#include "passwords/user_record.hpp"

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

Outcome check_and_remember(Call& call, const Settings& settings) {
    const Account account = TRY(call.account());
    const UserRecord record = TRY(find_user_record(account.name));
    if (record.shadow == ShadowEntry::out_of_reach) return fail("cannot read /etc/shadow");
    const auto* current = std::get_if<Hashed>(&record.credential);

    const ColonFile history = TRY(ColonFile::read(settings.file));
    OldHashes used = TRY(old_hashes_of(history, account.name));
    if (current != nullptr) used = with_newest(std::move(used), current->hash.view(), settings.remembered);
    const Status status = TRY(ask_for_unused_password(call, settings, used));
    if (status == Status::success && current != nullptr)
        TRY(remember_hash(settings.file, account, current->hash.view(), settings.remembered,
                          TRY(PasswordLock::take())));
    return status;
}

struct Pwhistory {
    static constexpr Options options = pwhistory_options;

    static Outcome chauthtok(Call& call) {
        auto reader = open_settings({.arguments = Arguments(call.words())});
        const Settings settings = Settings::read(reader);
        TRY(heed(call, reader.findings()));
        if (settings.remembered == 0) return Status::ignore;
        if (call.has_flag(PAM_PRELIM_CHECK)) return Status::success;
        return with_status(check_and_remember(call, settings), Status::authtok_err);
    }
};

} // namespace
} // namespace gatehouse::pam_pwhistory

GATEHOUSE_MODULE(gatehouse::pam_pwhistory::Pwhistory, chauthtok)
