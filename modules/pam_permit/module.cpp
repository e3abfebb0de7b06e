// Grants everything.
#include <gatehouse/declaration.hpp>

namespace gatehouse::pam_permit {

struct Permit {
    static constexpr About about{.summary = "always succeeds", .role = Role::helper, .ignores_arguments = true};
    struct Settings {};

    static void describe(const Settings& /*settings*/, Description& it) { it.always().returns({Status::success}); }

    static Outcome authenticate(ModuleCall& call) {
        // Applications and later modules expect a name after authentication.
        if (TRY(call.user()).empty()) TRY(call.set_item(Item::user, "nobody"));
        return Status::success;
    }

    static Outcome run(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_permit

GATEHOUSE_DECLARE_FOR_ALL(pam_permit, gatehouse::pam_permit::Permit)
