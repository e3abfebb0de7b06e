#include "pam_systemd/standalone.hpp"

#include "pam_systemd/liveness.hpp"
#include "pam_systemd/patrol.hpp"
#include "pam_systemd/placement.hpp"
#include "pam_systemd/runtime_directory.hpp"
#include "pam_systemd/session_ids.hpp"
#include "pam_systemd/teardown.hpp"
#include "pam_systemd/unstoppable.hpp"

namespace gatehouse::pam_systemd {
namespace {

// The records come first, so that whatever is made can be found again after a crash.
Result<Mapping> establish(const LockedUser& user, const LoginRecord& login, const Account& account,
                          const Placement& placement, Journal& journal) {
    const UserRecord before = TRY(user.user());
    UserRecord after = before;
    after.include(login);
    if (after != before) TRY(user.save(after));
    Mapping held = TRY(user.hold(login));
    TRY(provide_runtime_directory(account, journal));
    TRY(placement.enter(login));
    return held;
}

Result<> close_and_settle(const LockedUser& user, const std::string& id, KillPolicy kill, Patience patience,
                          Journal& journal) {
    Teardown teardown(user, patience, journal);
    if (is_session_id(id)) TRY(teardown.close(id, kill));
    return teardown.settle();
}

} // namespace

Result<StandaloneLogin> log_in(const Account& account, std::string_view service, const Settings& settings,
                               Journal& journal) {
    if (!is_usable_user_name(account.name)) return fail(concat(quote(account.name), " cannot name a control group"));
    LoginRecord login{.user = account.name, .service = printable(service), .start_time = time(nullptr)};
    login.is_session = settings.create_session;
    login.kill = TRY(kill_policy_for(settings, account));
    login.leader = TRY(identify_this_process());

    const Unstoppable unstoppable;
    TRY(make_state_directory());
    patrol(journal);
    const LockedUser user = TRY(LockedUser::lock(account.uid, settings.patience));
    journal.tolerate(Teardown(user, settings.patience, journal).settle());

    const Placement placement = TRY(Placement::plan(settings, account.name, journal));
    login.branches = placement.branches();
    login.id = TRY(login.is_session ? take_session_id() : take_counter_id());
    auto held = establish(user, login, account, placement, journal);
    if (!held) journal.tolerate(close_and_settle(user, login.id, {}, settings.patience, journal));
    Mapping held_record = TRY(std::move(held));
    return StandaloneLogin{std::move(login.id), std::move(held_record)};
}

Result<> log_out(uid_t uid, const std::string& id, KillPolicy kill, Patience patience, Journal& journal) {
    const Unstoppable unstoppable;
    TRY(make_state_directory());
    Result<> closed = LockedUser::lock(uid, patience).and_then([&](const LockedUser& user) {
        return close_and_settle(user, id, kill, patience, journal);
    });
    patrol(journal);
    return closed;
}

} // namespace gatehouse::pam_systemd
