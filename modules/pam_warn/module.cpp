// Logs who asked for what, and takes no part in the decision.
#include <gatehouse/declaration.hpp>

#include "gates/login_user.hpp"

namespace gatehouse::pam_warn {

struct Warn {
    static constexpr About about{.summary = "logs the attempt", .role = Role::helper, .ignores_arguments = true};

    struct Settings {
        Flag audit{
            "audit",
            "Log the name of a user who has no account. It may be a password, so it otherwise shows as `<unknown>`.",
            {.is_not_in_linux_pam = true}};
    };

    static void describe(const Settings& /*settings*/, Description& it) { it.always().returns({Status::ignore}); }

    static Outcome run(const Settings& settings, ModuleCall& call) {
        const auto shown = [&](Item item) { return call.item(item).value_or("<unknown>"); };
        const std::string_view user = loggable_name(Host(), shown(Item::user), settings.audit).value_or("<unknown>");
        call.log(Level::notice, "function=[pam_sm_", name_of(call.operation()),
                 "] flags=", printed("%#x", call.flags()), " service=[", shown(Item::service), "] terminal=[",
                 shown(Item::tty), "] user=[", user, "] ruser=[", shown(Item::remote_user), "] rhost=[",
                 shown(Item::remote_host), ']');
        return Status::ignore;
    }
};

} // namespace gatehouse::pam_warn

GATEHOUSE_DECLARE_FOR_ALL(pam_warn, gatehouse::pam_warn::Warn)
