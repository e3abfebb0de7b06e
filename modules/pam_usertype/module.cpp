// Tests whether an account is the system's or a person's.
#include <gatehouse/module.hpp>

#include "account_type.hpp"

#include <gatehouse/applicant.hpp>
#include <gatehouse/findings.hpp>

namespace gatehouse::pam_usertype {

struct Usertype {
    static constexpr Options options{"audit", "isregular", "issystem", "use_uid"};

    static Outcome run(Call& call) {
        if (call.operation() == Operation::setcred) return Status::ignore;
        const AccountType wanted = TRY(wanted_type(call));
        const Account account = TRY(examined_account(call));
        SettingReader reader(call);
        const SystemUids uids = SystemUids::read(reader);
        log_errors(call, reader.findings());
        return uids.type_of(account.uid) == wanted ? Status::success : Status::auth_err;
    }
};

} // namespace gatehouse::pam_usertype

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_usertype::Usertype)
