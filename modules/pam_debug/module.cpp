// Returns what its arguments say, to try out a stack.
#include <gatehouse/module.hpp>

#include "options.hpp"

namespace gatehouse::pam_debug {

struct Debug {
    static constexpr Options options = debug_options;

    static const char* option_for(const Call& call) {
        switch (call.operation()) {
        case Operation::authenticate: return "auth";
        case Operation::setcred: return "cred";
        case Operation::acct_mgmt: return "acct";
        default: return call.has_flag(PAM_PRELIM_CHECK) ? "prechauthtok" : name_of(call.operation());
        }
    }

    static Outcome run(Call& call) {
        const char* name = option_for(call);
        const Status status = TRY(chosen_status(call, name));
        if (const auto value = first_value(call, name)) call.show_info(concat(name, '=', *value));
        return status;
    }
};

} // namespace gatehouse::pam_debug

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_debug::Debug)
