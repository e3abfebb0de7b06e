// Locks a user out after too many failures in a row.
#include "passwords/colon_file.hpp"
#include "passwords/module_calls.hpp"
#include "settings.hpp"
#include "tally_file.hpp"

#include <gatehouse/audit_message.hpp>
#include <gatehouse/findings.hpp>

#include <algorithm>
#include <ctime>

namespace gatehouse::pam_faillock {
namespace {

// The uid of a user whom preauth let through, until authfail or the account rule has seen how it went.
constexpr const char* admitted_by_preauth = "gatehouse_faillock_admitted";

enum class Place : std::uint8_t { preauth, authfail, authsucc, account };

Place place_in_auth_stack(const Call& call) {
    Place place = Place::preauth;
    for (const std::string_view word : call.words()) {
        if (word == "preauth") place = Place::preauth;
        if (word == "authfail") place = Place::authfail;
        if (word == "authsucc") place = Place::authsucc;
    }
    return place;
}

Seconds now() {
    return static_cast<Seconds>(std::time(nullptr));
}

// Whether an error in opening shows that no tally is to be had there, and not just that this attempt failed.
bool rules_tally_out(const Error& error) {
    constexpr int is_no_plain_file = 0;
    constexpr std::array codes{is_no_plain_file, ENOTDIR, EISDIR, ELOOP, ENXIO, ENAMETOOLONG, EACCES, EPERM};
    return std::ranges::count(codes, error.code) > 0;
}

class Lockout {
public:
    Lockout(Call& call, const Settings& settings, Account account, LockRule rule)
        : call_(call), settings_(settings), account_(std::move(account)), rule_(rule) {}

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
            if (if_absent == IfAbsent::leave) return TallyFile::open(settings_.directory, account_.name, O_RDWR);
            return TRY(TallyFile::open_or_make(settings_.directory, account_));
        }();
        if (writable) {
            Tally tally = *writable ? TRY((*writable)->read(rule_.deny)) : Tally();
            return Record{std::move(*writable), std::move(tally)};
        }
        if (writable.error().code == ETIMEDOUT) return Failure(std::move(writable.error()));
        log_trouble(writable.error());
        // A lock holds on a file system that has turned read-only.
        auto readable = TallyFile::open(settings_.directory, account_.name, O_RDONLY);
        if (!readable && rules_tally_out(readable.error())) return Record();
        const auto file = TRY(std::move(readable));
        return Record{.tally = file ? TRY(file->read(rule_.deny)) : Tally()};
    }

    // A tally that is there but fails to be read may hold a lock, so it refuses those whom a lock would.
    [[nodiscard]] Result<Record> open_record(IfAbsent if_absent) const {
        auto record = find_record(if_absent);
        const bool is_local_root = account_.is_root() && call_.item(Item::remote_host).value_or("").empty();
        if (record || (!rule_.is_exempt && rule_.deny != 0 && !is_local_root)) return record;
        log_trouble(record.error());
        return Record();
    }

    Outcome refuse_if_locked() {
        // Made ahead of need, so that a screen locker can count, and a disk that fills up later has room.
        const LockState state = TRY(open_record(IfAbsent::make)).tally.state_at(now(), rule_);
        if (state.is_locked()) {
            if (!settings_.is_silent) tell_user(state);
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
        if (TRY(take_unanswered_prompt()) && settings_.counts_only_guesses) return Status::ignore;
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
        call_.log(Level::notice, "user ", account_.name, " is locked out after ", state.failures, " failed logins");
        return Status::auth_err;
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
        if (settings_.logs_locking)
            call_.log(Level::info, "Consecutive login failures for user ", account_.name,
                      " account temporarily locked");
    }

    void audit(AuditType type) const {
        const auto sent = send_audit_message({type, concat("pam_faillock uid=", account_.uid, ' ')});
        if (!sent) call_.log(sent.error());
    }

    Call& call_;
    const Settings& settings_;
    Account account_;
    LockRule rule_;
};

bool answer_or(const Call& call, const Result<bool>& answer, bool if_unknown) {
    if (!answer.has_value()) call.log(answer.error());
    return answer.value_or(if_unknown);
}

// While the account cannot be looked up, nothing is counted, but a lock under that name holds.
Status serve_without_account(const Settings& settings, const std::string& name) {
    const LockRule& rule = name == "root" ? settings.for_root : settings.for_users;
    const auto file = TallyFile::open(settings.directory, name, O_RDONLY);
    const Tally tally = file && *file ? (*file)->read(rule.deny).value_or(Tally()) : Tally();
    return tally.state_at(now(), rule).is_locked() ? Status::auth_err : Status::ignore;
}

Outcome serve_user(Call& call, Place place) {
    auto reader = open_settings({.arguments = Arguments(call.words())});
    const Settings settings = Settings::read(reader);
    log_errors(call, reader.findings());
    if (settings.delays && place != Place::account) pam_fail_delay(call.handle(), passwords::usual_failure_delay);

    const std::string_view name = TRY(call.user());
    if (name.empty()) return Status::ignore;
    auto found = find_account(name);
    if (!found) {
        call.log(found.error());
        return place == Place::account ? Status::ignore : serve_without_account(settings, std::string(name));
    }
    std::optional<Account>& account = *found;
    if (!account) {
        call.log(Level::notice, "User unknown", settings.logs_unknown_names ? concat(": ", name) : "");
        return Status::ignore;
    }
    if (settings.is_for_local_users_only && !answer_or(call, passwords::is_local_user(account->name), true))
        return place == Place::authfail ? Status::ignore : Status::success;

    const auto& admins = settings.admin_group;
    const bool is_admin = account->is_root() || (admins && answer_or(call, is_member(*account, *admins), false));
    const LockRule& rule = is_admin ? settings.for_root : settings.for_users;
    return Lockout(call, settings, std::move(*account), rule).serve(place);
}

struct Faillock {
    static constexpr Options options = faillock_options;

    static Outcome authenticate(Call& call) { return serve_user(call, place_in_auth_stack(call)); }
    static Outcome setcred(Call& /*call*/) { return Status::success; }
    static Outcome acct_mgmt(Call& call) { return serve_user(call, Place::account); }
};

} // namespace
} // namespace gatehouse::pam_faillock

GATEHOUSE_MODULE(gatehouse::pam_faillock::Faillock, authenticate, setcred, acct_mgmt)
