#include "user.hpp"

#include "passwords/module_calls.hpp"

#include <gatehouse/helper.hpp>

#include <security/pam_ext.h>
#include <security/pam_modutil.h>
#include <unistd.h>

namespace gatehouse::pam_unix {
namespace {

using passwords::EmptyPassword;

Result<Status> ask_helper(const std::string& name, const char* request, std::string_view input, HelperOutput output) {
    // The helper goes by the real uid, which a confined su or passwd has left as the user's.
    const auto uid = geteuid() == 0 ? std::optional<uid_t>(0) : std::nullopt;
    const Helper helper{.arguments = {helper_path, name, request},
                        .input = input,
                        .output = std::move(output),
                        .time_limit = std::chrono::minutes(1),
                        .uid = uid};
    const Ending ending = TRY(with_status(run_helper(helper), Status::authinfo_unavail));
    const auto status = ending.kind == Ending::Kind::exited ? status_from_int(ending.number) : std::nullopt;
    if (!status) return fail(Status::authinfo_unavail, concat("unix_chkpwd abnormal exit: ", ending.to_string()));
    return *status;
}

Failure helper_could_not_tell(const std::string& name, Status status) {
    return fail(Status::authinfo_unavail,
                concat("uid ", geteuid(), " cannot read /etc/shadow, and unix_chkpwd answered ", name_of(status),
                       " about ", name, ": it serves only the caller's own account, and needs its setgid bit"));
}

Failure no_shadow_entry(const std::string& name) {
    return fail(Status::authinfo_unavail, concat("user ", name, " has no valid entry in /etc/shadow"));
}

Result<Status> compare_in_helper(const std::string& name, std::string_view guess, EmptyPassword empty) {
    // Linux-PAM's helper would cut it short, and check what is left.
    if (guess.size() > passwords::longest_password) return Status::auth_err;
    const Secret input(guess);
    const char* request = empty == EmptyPassword::allowed ? "nullok" : "nonull";
    const Status status = TRY(ask_helper(name, request, {input.c_str(), input.size() + 1}, DiscardOutput{}));
    if (status != Status::success && status != Status::auth_err) return helper_could_not_tell(name, status);
    return status;
}

constexpr int most_tries = 3;

struct FailureSeries {
    int count = 0;
    std::string service;
    std::string circumstances;
};

void sum_series_up(pam_handle_t* handle, void* data, int status) {
    const std::unique_ptr<FailureSeries> series(static_cast<FailureSeries*>(data));
    const bool is_quiet = (static_cast<unsigned>(status) & (PAM_DATA_SILENT | PAM_DATA_REPLACE)) != 0;
    if (is_quiet || series->count < 2) return;
    pam_syslog(handle, LOG_NOTICE, "%d more authentication failure%s; %s", series->count - 1,
               series->count == 2 ? "" : "s", series->circumstances.c_str());
    if (series->count > most_tries)
        pam_syslog(handle, LOG_NOTICE, "service(%s) ignoring max retries; %d > %d", series->service.c_str(),
                   series->count, most_tries);
}

// Tools such as fail2ban parse this, so a blank in a value must not begin a forged field.
std::string as_log_field(std::string_view value) {
    std::string field;
    for (const char letter : printable(value)) field += letter == ' ' ? "\\x20" : std::string(1, letter);
    return field;
}

std::string circumstances_of(const Settings& settings, const ModuleCall& call, const User& user) {
    const auto item = [&](Item which) { return as_log_field(call.item(which).value_or("")); };
    // An unknown name may be a password typed at the wrong prompt.
    const bool names_user = !user.is_unknown() || settings.audit;
    return concat("logname=", as_log_field(login_name(call)), " uid=", getuid(), " euid=", geteuid(),
                  " tty=", item(Item::tty), " ruser=", item(Item::remote_user), " rhost=", item(Item::remote_host), ' ',
                  names_user ? concat(" user=", as_log_field(user.name())) : "");
}

Result<FailureSeries*> series_under(ModuleCall& call, const std::string& key) {
    if (auto* series = call.kept<FailureSeries>(key.c_str())) return series;
    auto series = std::make_unique<FailureSeries>();
    series->service = printable(call.item(Item::service).value_or(""));
    TRY(pam_result(pam_set_data(call.handle(), key.c_str(), series.get(), sum_series_up), "cannot count a failure"));
    return series.release();
}

} // namespace

Result<User> User::find(std::string_view name, const Root& root) {
    std::string owned(name);
    auto record = TRY(with_status(passwords::find_user_record(owned, root), Status::authinfo_unavail));
    return User(std::move(owned), std::move(record));
}

bool User::has_blank_password() const {
    if (needs_helper()) return compare_in_helper(name_, "", EmptyPassword::allowed) == Status::success;
    return std::holds_alternative<passwords::Blank>(record_.credential);
}

Result<Status> User::compare(std::string_view guess, EmptyPassword empty) const {
    if (needs_helper()) return compare_in_helper(name_, guess, empty);
    if (TRY(passwords::accepts(record_.credential, guess, empty))) return Status::success;
    if (is_unknown()) return Status::user_unknown;
    if (!record_.is_complete()) return no_shadow_entry(name_);
    const auto* locked = std::get_if<passwords::Locked>(&record_.credential);
    if (locked != nullptr && locked->has_unknown_method)
        return fail(Status::auth_err, concat("the password hash of ", name_, " is unknown to libcrypt"));
    return Status::auth_err;
}

Status User::check(const ModuleCall& call, std::string_view guess, EmptyPassword empty) const {
    const auto status = compare(guess, empty);
    if (status) return *status;
    call.log(status.error());
    return status.error().status.value_or(Status::authinfo_unavail);
}

Result<passwords::Standing> User::standing_on(passwords::Day day) const {
    if (!record_.is_complete()) return no_shadow_entry(name_);
    return passwords::standing_on(day, record_.ageing);
}

Result<passwords::Standing> User::standing() const {
    if (!needs_helper()) return standing_on(passwords::today());

    constexpr std::size_t longest_reply = 64;
    std::string output;
    const auto collect = [&](std::string_view piece) { output.append(piece.substr(0, longest_reply - output.size())); };
    const Status status = TRY(ask_helper(name_, "chkexpiry", {}, CaptureOutput(collect)));
    const auto standing = standing_from(status, output);
    if (!standing) return helper_could_not_tell(name_, status);
    return *standing;
}

Result<Status> attempt_password(const Settings& settings, ModuleCall& call, const User& user, std::string_view guess,
                                passwords::EmptyPassword empty) {
    if (!settings.nodelay) pam_fail_delay(call.handle(), passwords::usual_failure_delay);
    const std::string key = concat("gatehouse_unix_failures_of_", user.name());
    const Status status = user.check(call, guess, empty);
    if (status == Status::success) {
        if (call.kept<FailureSeries>(key.c_str()) != nullptr) TRY(call.forget(key.c_str()));
        return status;
    }

    if (user.is_unknown())
        call.log(Level::notice, "check pass; user ", settings.audit ? concat('(', user.name(), ") ") : "", "unknown");
    FailureSeries& series = *TRY(series_under(call, key));
    series.circumstances = circumstances_of(settings, call, user);
    if (++series.count == 1)
        pam_syslog(call.handle(), LOG_NOTICE, "authentication failure; %s", series.circumstances.c_str());
    return series.count >= most_tries ? Status::maxtries : status;
}

std::string_view login_name(const ModuleCall& call) {
    const char* name = pam_modutil_getlogin(call.handle());
    return name != nullptr ? name : "";
}

Result<std::string> acceptable_user_name(const Settings& settings, ModuleCall& call) {
    std::string name(TRY(call.user()));
    if (name.starts_with('-') || name.starts_with('+')) {
        call.log(Level::notice, "bad username [", settings.audit ? name : "", "]");
        return fail(Status::user_unknown);
    }
    if (settings.debug || settings.audit)
        log_detail(call, concat("username [", name_for_log(settings, name), "] obtained"));
    return name;
}

std::string_view name_for_log(const Settings& settings, std::string_view name) {
    return settings.audit || find_account(name).value_or(std::nullopt) ? name : "";
}

void log_detail(const ModuleCall& call, std::string_view text) {
    pam_syslog(call.handle(), LOG_DEBUG, "%s", printable(text).c_str());
}

} // namespace gatehouse::pam_unix
