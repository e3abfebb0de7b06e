// Refuses everything, with the error that belongs to each operation.
#include <gatehouse/declaration.hpp>

namespace gatehouse::pam_deny {

struct Deny {
    static constexpr About about{.summary = "always fails", .role = Role::gate, .ignores_arguments = true};
    struct Settings {};

    static Status refusal_of(Operation operation) {
        switch (operation) {
        case Operation::setcred: return Status::cred_err;
        case Operation::open_session:
        case Operation::close_session: return Status::session_err;
        case Operation::chauthtok: return Status::authtok_err;
        default: return Status::auth_err;
        }
    }

    static void describe(const Settings& /*settings*/, Description& it) {
        DescriptionSection& section = it.always();
        for (const Operation operation : all_operations) section.returns(operation, {refusal_of(operation)});
    }

    // It refuses whoever it is, so it asks for no name.
    static Result<Login> login(const Settings& /*settings*/, ModuleCall& call) { return login_so_far(call); }

    static Verdict decide(const Settings& /*settings*/, const Login& login, const Host& /*host*/) {
        return refuse(refusal_of(login.operation), {}, "this rule refuses everyone").logged_as(std::nullopt);
    }
};

} // namespace gatehouse::pam_deny

GATEHOUSE_DECLARE_FOR_ALL(pam_deny, gatehouse::pam_deny::Deny)
