// Refuses everything, with the error that belongs to each operation.
#include <gatehouse/module.hpp>

namespace gatehouse::pam_deny {

struct Deny {
    static Status run(Call& call) {
        switch (call.operation()) {
        case Operation::setcred: return Status::cred_err;
        case Operation::open_session:
        case Operation::close_session: return Status::session_err;
        case Operation::chauthtok: return Status::authtok_err;
        default: return Status::auth_err;
        }
    }
};

} // namespace gatehouse::pam_deny

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_deny::Deny)
