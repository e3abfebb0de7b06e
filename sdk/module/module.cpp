#include <gatehouse/module.hpp>

#include <gatehouse/guard.hpp>

#include <security/pam_ext.h>

namespace gatehouse::detail {
namespace {

Status status_for(const Error& error) {
    const Status chosen = error.status.value_or(error.code == ENOMEM ? Status::buf_err : Status::system_err);
    return chosen == Status::success ? Status::system_err : chosen;
}

} // namespace

int run_module(Outcome (*function)(Call&), KnownArguments known, Call call) {
    bool finished = false;
    const int code = guarded([&] {
        for (const std::string_view word : call.words())
            if (known && !is_known_argument(word, *known)) call.log(Level::error, "unknown option: ", word);
        const Outcome outcome = function(call);
        if (!outcome) call.log(outcome.error());
        finished = true;
        return to_int(outcome ? *outcome : status_for(outcome.error()));
    });
    if (!finished) pam_syslog(call.handle(), LOG_CRIT, "%s", code == PAM_BUF_ERR ? "out of memory" : "internal error");
    return code;
}

} // namespace gatehouse::detail
