#include "attempts.hpp"

#include "passwords/module_calls.hpp"

#include <security/pam_ext.h>
#include <security/pam_modutil.h>

namespace gatehouse::pam_unix {
namespace {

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

std::string circumstances_of(const Call& call, const User& user) {
    const auto item = [&](Item which) { return as_log_field(call.item(which).value_or("")); };
    // An unknown name may be a password typed at the wrong prompt.
    const bool names_user = !user.is_unknown() || call.has("audit");
    return concat("logname=", as_log_field(login_name(call)), " uid=", getuid(), " euid=", geteuid(),
                  " tty=", item(Item::tty), " ruser=", item(Item::remote_user), " rhost=", item(Item::remote_host), ' ',
                  names_user ? concat(" user=", as_log_field(user.name())) : "");
}

Result<FailureSeries*> series_under(Call& call, const std::string& key) {
    if (auto* series = call.kept<FailureSeries>(key.c_str())) return series;
    auto series = std::make_unique<FailureSeries>();
    series->service = printable(call.item(Item::service).value_or(""));
    TRY(pam_result(pam_set_data(call.handle(), key.c_str(), series.get(), sum_series_up), "cannot count a failure"));
    return series.release();
}

} // namespace

Result<Status> attempt_password(Call& call, const User& user, std::string_view guess, passwords::EmptyPassword empty) {
    if (!call.has("nodelay")) pam_fail_delay(call.handle(), passwords::usual_failure_delay);
    const std::string key = concat("gatehouse_unix_failures_of_", user.name());
    const Status status = user.check(call, guess, empty);
    if (status == Status::success) {
        if (call.kept<FailureSeries>(key.c_str()) != nullptr) TRY(call.forget(key.c_str()));
        return status;
    }

    if (user.is_unknown())
        call.log(Level::notice, "check pass; user ", call.has("audit") ? concat('(', user.name(), ") ") : "",
                 "unknown");
    FailureSeries& series = *TRY(series_under(call, key));
    series.circumstances = circumstances_of(call, user);
    if (++series.count == 1)
        pam_syslog(call.handle(), LOG_NOTICE, "authentication failure; %s", series.circumstances.c_str());
    return series.count >= most_tries ? Status::maxtries : status;
}

std::string_view login_name(const Call& call) {
    const char* name = pam_modutil_getlogin(call.handle());
    return name != nullptr ? name : "";
}

} // namespace gatehouse::pam_unix
