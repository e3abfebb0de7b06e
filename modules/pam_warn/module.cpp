// Logs who asked for what, and takes no part in the decision.
#include <gatehouse/module.hpp>

#include <gatehouse/applicant.hpp>

namespace gatehouse::pam_warn {

struct Warn {
    static Status run(Call& call) {
        const auto shown = [&](Item item) { return call.item(item).value_or("<unknown>"); };
        const std::string_view user = loggable_name(call, shown(Item::user)).value_or("<unknown>");
        call.log(Level::notice, "function=[pam_sm_", name_of(call.operation()),
                 "] flags=", printed("%#x", call.flags()), " service=[", shown(Item::service), "] terminal=[",
                 shown(Item::tty), "] user=[", user, "] ruser=[", shown(Item::remote_user), "] rhost=[",
                 shown(Item::remote_host), ']');
        return Status::ignore;
    }
};

} // namespace gatehouse::pam_warn

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_warn::Warn)
