// Admits only users whose shell is a listed login shell.
#include <gatehouse/module.hpp>

#include "shells.hpp"

#include <gatehouse/applicant.hpp>
#include <gatehouse/list_file.hpp>

namespace gatehouse::pam_shells {

struct Shells {
    static constexpr Options options{};

    static Outcome authenticate(Call& call) {
        const auto account = TRY(find_account(TRY(user_or(call, Status::service_err))));
        if (!account) return Status::auth_err;
        const auto shells = TRY(with_status(read_list_if_present(shells_path), Status::service_err));
        if (!shells) return fail(Status::auth_err, concat(shells_path, " does not exist"));
        if (shells->damage) call.log(*shells->damage);
        if (lists(*shells, login_shell(*account))) return Status::success;
        if (const auto missed = missed_by_blanks(*shells, login_shell(*account))) call.log(*missed);
        call.log(Level::notice, "the shell of ", account->name, ", ", quote(login_shell(*account)), ", is not in ",
                 shells_path);
        return Status::auth_err;
    }
    static Outcome setcred(Call& /*call*/) { return Status::success; }
    static Outcome acct_mgmt(Call& call) { return authenticate(call); }
};

} // namespace gatehouse::pam_shells

GATEHOUSE_MODULE(gatehouse::pam_shells::Shells, authenticate, setcred, acct_mgmt)
