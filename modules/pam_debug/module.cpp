// Returns what its arguments say, to try out a stack.
#include <gatehouse/module.hpp>

#include "base/strings.hpp"

namespace gatehouse::pam_debug {

struct Debug {
    static constexpr Options options{
        "auth=", "cred=", "acct=", "prechauthtok=", "chauthtok=", "open_session=", "close_session="};

    static const char* option_for(const Call& call) {
        switch (call.operation()) {
        case Operation::authenticate: return "auth";
        case Operation::setcred: return "cred";
        case Operation::acct_mgmt: return "acct";
        default: return call.has_flag(PAM_PRELIM_CHECK) ? "prechauthtok" : name_of(call.operation());
        }
    }

    // Here the first of several counts, as in Linux-PAM.
    static std::optional<std::string_view> first_value(const Call& call, const char* name) {
        for (const char* word : call.words())
            if (const auto value = after_prefix(word, concat(name, '='))) return value;
        return std::nullopt;
    }

    static Outcome run(Call& call) {
        const char* name = option_for(call);
        const auto value = first_value(call, name);
        if (!value) return Status::success;
        const auto status = status_named(*value);
        if (!status) return fail(Status::service_err, concat("option ", name, "= names no result: ", quote(*value)));
        call.show_info(concat(name, '=', *value));
        return *status;
    }
};

} // namespace gatehouse::pam_debug

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_debug::Debug)
