// Asks why someone is logging in, logs the answer and hands it to the session as $LOGIN_REASON.
//
//     account required pam_reason.so prefix=TICKET-
#include <gatehouse/module.hpp>

namespace example {

using namespace gatehouse;

struct Reason {
    static constexpr Options options{"prefix="};

    static Outcome acct_mgmt(Call& call) {
        const std::string_view user = TRY(call.user());
        const std::string_view prefix = call.option("prefix").value_or("");
        const std::string reason = TRY(call.ask("Reason: "));
        if (!reason.starts_with(prefix) || reason.size() == prefix.size()) {
            call.show_error(concat("Give a reason, such as ", prefix, "123."));
            return Status::perm_denied;
        }
        call.log(Level::info, user, " logs in for ", quote(reason));
        TRY(call.set_variable("LOGIN_REASON", reason));
        return Status::success;
    }
};

} // namespace example

GATEHOUSE_MODULE(example::Reason, acct_mgmt)
