#include <gatehouse/module.hpp>

#include <gatehouse/guard.hpp>

#include <security/pam_ext.h>

namespace gatehouse::detail {

Status status_for(const Error& error) {
    const Status chosen = error.status.value_or(error.code == ENOMEM ? Status::buf_err : Status::system_err);
    return chosen == Status::success ? Status::system_err : chosen;
}

int run_guarded(ModuleCall& call, Outcome (*function)(void* context), void* context) {
    bool finished = false;
    const int code = guarded([&] {
        const Outcome outcome = function(context);
        if (!outcome) call.log(outcome.error());
        finished = true;
        return to_int(outcome ? *outcome : status_for(outcome.error()));
    });
    if (!finished) pam_syslog(call.handle(), LOG_CRIT, "%s", code == PAM_BUF_ERR ? "out of memory" : "internal error");
    return code;
}

int run_module(Outcome (*function)(Call&), KnownArguments known, Call call) {
    auto work = [&] {
        for (const std::string_view word : call.words())
            if (known && !is_known_argument(word, *known)) call.log(Level::error, "unknown option: ", word);
        return function(call);
    };
    return run_guarded(call, [](void* context) { return (*static_cast<decltype(work)*>(context))(); }, &work);
}

} // namespace gatehouse::detail
