// Grants everything.
#include <gatehouse/module.hpp>

namespace gatehouse::pam_permit {

struct Permit {
    static Outcome run(Call& call) {
        if (call.operation() != Operation::authenticate) return Status::success;
        // Applications and later modules expect a name after authentication.
        if (TRY(call.user()).empty()) TRY(call.set_item(Item::user, "nobody"));
        return Status::success;
    }
};

} // namespace gatehouse::pam_permit

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_permit::Permit)
