// Opening, closing and listing sessions on a host where no logind does the work.
#include "placement.hpp"
#include "runtime_directory.hpp"
#include "sessions.hpp"
#include "state.hpp"
#include "teardown.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/thread_identity.hpp>

#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <tuple>

namespace gatehouse::sessions {
namespace {

/// Defends against the user who runs a setuid program, such as su, stopping it while it holds another user's lock.
/// While it lives, neither that user's signals nor the terminal's stop the calling thread, and nothing cancels it.
class NoSuspension {
public:
    NoSuspension() : is_changed_(caller_ != 0 && geteuid() == 0 && set_thread_real_uid(0)) {
        sigset_t stops;
        sigemptyset(&stops);
        for (const int signal : {SIGTSTP, SIGTTIN, SIGTTOU}) sigaddset(&stops, signal);
        pthread_sigmask(SIG_BLOCK, &stops, &previous_mask_);
    }
    NoSuspension(const NoSuspension&) = delete;
    NoSuspension& operator=(const NoSuspension&) = delete;
    ~NoSuspension() {
        // To go on would be to tell the host that root had started it.
        if (is_changed_ && !set_thread_real_uid(caller_)) _exit(EXIT_FAILURE);
        pthread_sigmask(SIG_SETMASK, &previous_mask_, nullptr);
    }

private:
    NoCancellation no_cancellation_;
    uid_t caller_ = getuid();
    bool is_changed_;
    sigset_t previous_mask_{};
};

// The records come first, so that whatever is made can be found again after a crash.
Result<Mapping> set_up_login(const LockedUser& user, const LoginRecord& login, const Account& account,
                             const Placement& placement, Report& report) {
    const UserRecord before = TRY(user.user());
    UserRecord after = before;
    after.include(login);
    if (after != before) TRY(user.save(after));
    Mapping held = TRY(user.save_locked(login));
    TRY(provide_runtime_directory(account, report));
    TRY(placement.enter(login));
    return held;
}

Result<> close_and_clean_up(const LockedUser& user, const std::string& id, KillPolicy kill, Duration time_limit,
                            Report& report) {
    Teardown teardown(user, time_limit, report);
    if (is_session_id(id)) TRY(teardown.close(id, kill));
    return teardown.clean_up();
}

} // namespace

Result<StandaloneLogin> log_in(const Account& account, std::string_view service, const LoginOptions& options,
                               KillPolicy kill, Report& report) {
    if (!is_usable_user_name(account.name)) return fail(concat(quote(account.name), " cannot name a control group"));
    LoginRecord login{.user = account.name, .service = printable(service), .start_time = time(nullptr)};
    login.is_session = options.create_session;
    login.kill = kill;
    login.leader = TRY(identify_this_process());

    const NoSuspension no_suspension;
    TRY(make_state_directory());
    partial_sweep(report);
    const LockedUser user = TRY(LockedUser::lock(account.uid, options.time_limit));
    report.note_failure(Teardown(user, options.time_limit, report).clean_up());

    const Placement placement = TRY(Placement::plan(options, account.name, report));
    login.branches = placement.branches();
    login.id = TRY(login.is_session ? take_session_id() : take_counter_id());
    auto held = set_up_login(user, login, account, placement, report);
    if (!held) report.note_failure(close_and_clean_up(user, login.id, {}, options.time_limit, report));
    Mapping record_lock = TRY(std::move(held));
    return StandaloneLogin{std::move(login.id), std::move(record_lock)};
}

Result<> log_out(uid_t uid, const std::string& id, KillPolicy kill, Duration time_limit, Report& report) {
    const NoSuspension no_suspension;
    TRY(make_state_directory());
    Result<> closed = LockedUser::lock(uid, time_limit).and_then([&](const LockedUser& user) {
        return close_and_clean_up(user, id, kill, time_limit, report);
    });
    partial_sweep(report);
    return closed;
}

Result<> end_session(uid_t uid, const std::string& id, Duration time_limit, Report& report) {
    const LockedUser user = TRY(LockedUser::lock(uid, time_limit));
    Teardown teardown(user, time_limit, report);
    TRY(teardown.terminate(id));
    return teardown.clean_up();
}

Result<> end_user(uid_t uid, Duration time_limit, Report& report) {
    const LockedUser user = TRY(LockedUser::lock(uid, time_limit));
    Teardown teardown(user, time_limit, report);
    TRY(teardown.terminate_user());
    return teardown.clean_up();
}

namespace {

std::uint64_t resident_bytes(pid_t process) {
    const std::string sizes = read_if_present(concat("/proc/", process, "/statm")).value_or("").value_or("");
    const auto pages = split_words(sizes);
    if (pages.size() < 2) return 0;
    return parse_integer<std::uint64_t>(pages[1]).value_or(0) * static_cast<std::uint64_t>(getpagesize());
}

// Resident sizes, because a memory controller is often absent, and its charges stay behind when a process migrates.
Result<> add_usage(SessionSummary& summary, const Cgroup& group) {
    const auto processes = TRY(group.processes());
    summary.processes += processes.size();
    for (const pid_t process : processes) summary.memory_bytes += resident_bytes(process);
    return {};
}

Result<> summarise_login(const UserFiles& files, const std::string& id, std::vector<SessionSummary>& summaries) {
    const auto login = TRY(files.login(id));
    if (!login) return {};
    const SessionState state = TRY(is_live(files, id)) ? SessionState::open : SessionState::abandoned;
    SessionSummary summary{login->user, files.uid(), state, id, login->service, login->start_time};
    if (login->is_session) TRY(add_usage(summary, login->leaf_in(login->branches.front())));
    summaries.push_back(std::move(summary));
    return {};
}

Result<> summarise_lingering(const UserFiles& files, std::vector<SessionSummary>& summaries) {
    const UserRecord user = TRY(files.user());
    if (user.names.empty()) return {};
    SessionSummary summary{user.names.front(), files.uid(), SessionState::lingering};
    for (const Branch& branch : user.branches)
        if (branch.role == Role::tracking) TRY(add_usage(summary, branch.group.child(shared_leaf)));
    if (summary.processes > 0) summaries.push_back(std::move(summary));
    return {};
}

} // namespace

Result<std::vector<SessionSummary>> summarise_sessions(Report& report) {
    std::vector<SessionSummary> summaries;
    const auto uids = TRY(users_with_state());
    for (const uid_t uid : uids) {
        const UserFiles files(uid);
        const auto ids = TRY(files.login_ids());
        for (const std::string& id : ids) report.note_failure(summarise_login(files, id, summaries));
        report.note_failure(summarise_lingering(files, summaries));
    }
    std::ranges::sort(summaries, {}, [](const SessionSummary& summary) {
        return std::tuple(summary.uid, summary.id.empty(), summary.start_time, summary.id.size(),
                          std::string_view(summary.id));
    });
    return summaries;
}

} // namespace gatehouse::sessions
