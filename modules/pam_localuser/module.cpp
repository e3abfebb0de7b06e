// Tells the users of the local password file from those of a directory service.
#include <gatehouse/module.hpp>

#include <security/pam_modutil.h>

namespace gatehouse::pam_localuser {

struct Localuser {
    static constexpr Options options{"file="};

    static Outcome run(Call& call) {
        if (call.operation() == Operation::setcred) return Status::success;
        const std::string path(call.option("file").value_or("/etc/passwd"));
        const std::string user(TRY(call.user()));
        call.log(Level::debug, "looking for the user in ", path);
        TRY(pam_result(pam_modutil_check_user_in_passwd(call.handle(), user.c_str(), path.c_str())));
        return Status::success;
    }
};

} // namespace gatehouse::pam_localuser

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_localuser::Localuser)
