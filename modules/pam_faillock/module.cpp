// Locks a user out after too many failures in a row.
#include "gates/login_user.hpp"
#include "passwords/module_calls.hpp"
#include "settings.hpp"
#include "tally_file.hpp"

#include <gatehouse/audit_message.hpp>
#include <gatehouse/declaration.hpp>

#include <algorithm>
#include <variant>

namespace gatehouse::pam_faillock {
namespace {

constexpr const char* module_name = "pam_faillock";
// The uid of a user whom preauth let through, until authfail or the account rule has seen how it went.
constexpr const char* admitted_by_preauth = "gatehouse_faillock_admitted";

enum class Place : std::uint8_t { preauth, authfail, authsucc, account };

// Of several words, the last counts.
Place place_of(const Settings& settings, Operation operation) {
    if (operation != Operation::authenticate) return Place::account;
    const unsigned last =
        std::max({settings.preauth.position(), settings.authfail.position(), settings.authsucc.position()});
    if (last == settings.preauth.position()) return Place::preauth;
    return last == settings.authfail.position() ? Place::authfail : Place::authsucc;
}

Seconds now(const Host& host = {}) {
    return static_cast<Seconds>(host.now());
}

// Whether an error in opening shows that no tally is to be had there, and not just that this attempt failed.
bool rules_tally_out(const Error& error) {
    constexpr int is_no_plain_file = 0;
    constexpr std::array codes{is_no_plain_file, ENOTDIR, EISDIR, ELOOP, ENXIO, ENAMETOOLONG, EACCES, EPERM};
    return std::ranges::count(codes, error.code) > 0;
}

// A tally that is there but fails to be read may hold a lock, so it refuses those whom a lock would.
bool is_refused_in_doubt(const Account& account, const LockRule& rule, const Login& login) {
    return !rule.is_exempt && rule.deny != 0 && !is_root_at_local_terminal(login, account);
}

Result<Tally> read_tally(const Settings& settings, const std::string& name, const Host& host) {
    const auto file = TRY(TallyFile::open(host.root().locate(*settings.directory), name, O_RDONLY));
    return file ? file->read(static_cast<unsigned>(*settings.deny)) : Tally();
}

Verdict verdict_on(const LockState& state, const Settings& settings, const std::string& name) {
    Location tally = at(concat(*settings.directory, '/', name));
    if (state.is_locked())
        return refuse(Status::auth_err, std::move(tally),
                      concat("user ", name, " is locked out after ", state.failures, " failed logins"));
    return admit(std::move(tally), concat("user ", name, " is not locked out")).logged_as(std::nullopt);
}

/// Someone whose failures are counted.
struct CountedUser {
    Account account;
    LockRule rule;
};

bool answer_or(const Logger& logger, const Result<bool>& answer, bool if_unknown) {
    if (!answer.has_value()) logger.log(answer.error());
    return answer.value_or(if_unknown);
}

// While the account cannot be looked up, nothing is counted, but a lock under that name holds.
Verdict verdict_without_account(const Settings& settings, const std::string& name, const Host& host) {
    const Tally tally = read_tally(settings, name, host).value_or(Tally());
    const LockState state = tally.state_at(now(host), settings.rule_for(name == "root"));
    return state.is_locked() ? verdict_on(state, settings, name) : abstain();
}

// For anyone else, the verdict.
std::variant<CountedUser, Verdict> find_counted_user(const Settings& settings, std::string_view name, Place place,
                                                     const Host& host, const Logger& logger) {
    if (name.empty()) return abstain();
    auto found = host.find_account(name);
    if (!found) {
        logger.log(found.error());
        return place == Place::account ? abstain() : verdict_without_account(settings, std::string(name), host);
    }
    std::optional<Account>& account = *found;
    if (!account)
        return abstain({}, concat("User unknown", settings.audit ? concat(": ", name) : "")).logged_as(Level::notice);
    if (settings.local_users_only &&
        !answer_or(logger, passwords::is_local_user(account->name, settings.passwd, host.root()), true))
        return place == Place::authfail ? abstain() : admit(at(settings.passwd), "only local users are locked out");

    const auto& admins = settings.admin_group.get();
    const bool is_admin = account->is_root() || (admins && answer_or(logger, host.is_member(*account, *admins), false));
    return CountedUser{std::move(*account), settings.rule_for(is_admin)};
}

// A real login. It decides on the tally that it has opened for writing, so that nothing comes between the two.
class Lockout {
public:
    Lockout(ModuleCall& call, const Settings& settings, CountedUser user)
        : call_(call), settings_(settings), account_(std::move(user.account)), rule_(user.rule) {}

    Outcome serve(Place place) {
        const uid_t* admitted = call_.kept<uid_t>(admitted_by_preauth);
        const bool has_authenticated = admitted != nullptr && *admitted == account_.uid;
        if (admitted != nullptr) TRY(call_.forget(admitted_by_preauth));
        if (place == Place::preauth) return refuse_if_locked();
        if (place == Place::authfail) return count_failure();
        // A login by key, sudo without a password and cron must not lift a lock.
        if (place == Place::account && !has_authenticated) return Status::success;
        return clear_unless_locked();
    }

private:
    struct Record {
        std::optional<TallyFile> file; ///< Set if it can be written.
        Tally tally;
    };
    enum class IfAbsent : std::uint8_t { make, leave };

    void log_trouble(const Error& error) const {
        // A screen locker can neither make the file nor open another user's.
        if (error.code == EACCES && geteuid() != 0) return;
        call_.log(Level::error, "cannot keep the tally of ", account_.name, ": ", error.to_string());
    }

    [[nodiscard]] Result<Record> find_record(IfAbsent if_absent) const {
        auto writable = [&]() -> Result<std::optional<TallyFile>> {
            if (if_absent == IfAbsent::leave) return TallyFile::open(*settings_.directory, account_.name, O_RDWR);
            return TRY(TallyFile::open_or_make(*settings_.directory, account_));
        }();
        if (writable) {
            Tally tally = *writable ? TRY((*writable)->read(rule_.deny)) : Tally();
            return Record{std::move(*writable), std::move(tally)};
        }
        if (writable.error().code == ETIMEDOUT) return Failure(std::move(writable.error()));
        log_trouble(writable.error());
        // A lock holds on a file system that has turned read-only.
        auto tally = read_tally(settings_, account_.name, Host());
        if (!tally && rules_tally_out(tally.error())) return Record();
        return Record{.tally = TRY(std::move(tally))};
    }

    [[nodiscard]] Result<Record> open_record(IfAbsent if_absent) const {
        auto record = find_record(if_absent);
        if (record || is_refused_in_doubt(account_, rule_, login_so_far(call_))) return record;
        log_trouble(record.error());
        return Record();
    }

    Outcome refuse_if_locked() {
        // Made ahead of need, so that a screen locker can count, and a disk that fills up later has room.
        const LockState state = TRY(open_record(IfAbsent::make)).tally.state_at(now(), rule_);
        if (state.is_locked()) {
            if (!settings_.silent) tell_user(state);
            return refuse(state);
        }
        TRY(call_.keep(admitted_by_preauth, account_.uid));
        return Status::success;
    }

    Outcome clear_unless_locked() {
        const Record record = TRY(open_record(IfAbsent::leave));
        const LockState state = record.tally.state_at(now(), rule_);
        if (state.is_locked()) return refuse(state);
        if (state.kind == LockState::Kind::lapsed) audit(AuditType::resp_acct_unlock_timed);
        if (!record.file || record.tally.attempts.empty()) return Status::success;
        if (const auto cleared = record.file->clear(); !cleared) log_trouble(cleared.error());
        return Status::success;
    }

    Outcome count_failure() {
        if (TRY(take_unanswered_prompt()) && settings_.only_guesses) return Status::ignore;
        Record record = TRY(open_record(IfAbsent::make));
        Tally& tally = record.tally;
        const Attempt attempt = this_attempt();
        const LockState before = tally.state_at(attempt.time, rule_);
        if (before.is_locked()) return refuse(before);
        if (!record.file) return Status::ignore;
        tally.add(attempt, rule_);
        if (const auto written = record.file->write(tally); !written) {
            log_trouble(written.error());
            return Status::ignore;
        }

        if (before.kind == LockState::Kind::lapsed) audit(AuditType::resp_acct_unlock_timed);
        if (rule_.deny != 0 && tally.state_at(attempt.time, rule_).failures >= rule_.deny) report_locking();
        return Status::ignore;
    }

    // A password that some later module obtained is a guess all the same.
    Result<bool> take_unanswered_prompt() {
        if (call_.kept<bool>(passwords::unanswered_prompt_mark) == nullptr) return false;
        TRY(call_.forget(passwords::unanswered_prompt_mark));
        return !call_.token(Token::current);
    }

    [[nodiscard]] Attempt this_attempt() const {
        const std::string_view host = call_.item(Item::remote_host).value_or("");
        const std::string_view terminal = call_.item(Item::tty).value_or("");
        if (!host.empty()) return Attempt::made(now(), host, Attempt::from_host);
        if (!terminal.empty()) return Attempt::made(now(), terminal, Attempt::from_terminal);
        return Attempt::made(now(), call_.item(Item::service).value_or(""), 0);
    }

    [[nodiscard]] Status refuse(const LockState& state) const {
        return verdict_on(state, settings_, account_.name).enforce(call_, module_name);
    }

    void tell_user(const LockState& state) {
        call_.show_info(printed(translate("The account is locked due to %u failed logins."), state.failures));
        if (!state.time_left) return;
        const auto minutes = static_cast<int>((*state.time_left + 59) / 60);
        call_.show_info(printed(
            translate("(%d minute left to unlock)", "(%d minutes left to unlock)", static_cast<unsigned long>(minutes)),
            minutes));
    }

    void report_locking() const {
        audit(AuditType::anom_login_failures);
        if (!rule_.is_exempt) audit(AuditType::resp_acct_lock);
        if (!settings_.no_log_info)
            call_.log(Level::info, "Consecutive login failures for user ", account_.name,
                      " account temporarily locked");
    }

    void audit(AuditType type) const {
        const auto sent = send_audit_message({type, concat(module_name, " uid=", account_.uid, ' ')});
        if (!sent) call_.log(sent.error());
    }

    ModuleCall& call_;
    const Settings& settings_;
    Account account_;
    LockRule rule_;
};

} // namespace

struct Faillock {
    static constexpr About about{.summary = "refuses a user who is locked out", .role = Role::gate};
    using Settings = pam_faillock::Settings;

    static void complete(Settings& settings, const Host& host, Diagnostics& findings) {
        settings.read_file(host, findings);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule, std::string_view type) {
        return check_settings(settings, host, rule, type == "account");
    }

    static void describe(const Settings& settings, Description& it) {
        it.always()
            .has(Trait::refuses_locked)
            .returns(success_ignore_or_failure)
            .returns(Operation::setcred, {Status::success});
        it.with(settings.preauth).has(Trait::refuses_locked);
        it.with(settings.authsucc)
            .does("refuses a user who is locked out, or else clears the count")
            .has(Trait::clears_failures);
        it.with(settings.authfail)
            .does("counts a failure")
            .has_only(Trait::counts_failure)
            .returns(Operation::authenticate, ignore_or_failure);
        it.with(settings.only_guesses).has(Trait::counts_only_guesses);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        if (login.operation == Operation::setcred) return admit();
        const Place place = place_of(settings, login.operation);
        auto found = find_counted_user(settings, login.user, place, host, logger);
        if (auto* verdict = std::get_if<Verdict>(&found)) return std::move(*verdict);
        if (place == Place::account)
            return admit({}, "an account rule refuses only a user who was locked after preauth");

        const auto& [account, rule] = std::get<CountedUser>(found);
        auto tally = read_tally(settings, account.name, host);
        // That whoever asks may not read the tally says nothing of what a login, as root, would find in it.
        if (!tally && (tally.error().code == EACCES || !rules_tally_out(tally.error())) &&
            is_refused_in_doubt(account, rule, login))
            return Failure(std::move(tally.error()));
        Verdict verdict = verdict_on(tally.value_or(Tally()).state_at(now(host), rule), settings, account.name);
        return place == Place::authfail && !verdict.refuses() ? abstain(verdict.where(), verdict.reason()) : verdict;
    }

    static Outcome run(const Settings& settings, ModuleCall& call) {
        const Place place = place_of(settings, call.operation());
        if (!settings.nodelay && place != Place::account) pam_fail_delay(call.handle(), passwords::usual_failure_delay);
        auto found = find_counted_user(settings, TRY(call.user()), place, Host(), call);
        if (const auto* verdict = std::get_if<Verdict>(&found)) return verdict->enforce(call, module_name);
        return Lockout(call, settings, std::get<CountedUser>(std::move(found))).serve(place);
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_faillock

GATEHOUSE_DECLARE(pam_faillock, gatehouse::pam_faillock::Faillock, authenticate, setcred, acct_mgmt)
