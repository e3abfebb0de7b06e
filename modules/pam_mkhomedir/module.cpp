// Makes a user's home directory at their first login.
#include <gatehouse/module.hpp>

#include "home.hpp"

#include <gatehouse/findings.hpp>

namespace gatehouse::pam_mkhomedir {

struct MkHomeDir {
    static constexpr Options options{"silent", "umask=", "skel="};

    static Outcome open_session(Call& call) {
        if (!call.item(Item::user)) return fail(Status::user_unknown, "the application has named no user");
        const Account account = TRY(call.account());
        if (has_home(account)) {
            call.log(Level::debug, account.home, " exists already");
            return Status::success;
        }
        const auto tell = [&](int style, const std::string& text) {
            if (!call.has("silent") && !call.is_silent()) std::ignore = call.send(style, text);
        };
        const std::string shown = printable(account.home);
        tell(PAM_TEXT_INFO, printed(translate("Creating directory '%s'."), shown.c_str()));
        SettingReader reader(call);
        const HomeDesign design = read_design(call, reader);
        log_errors(call, reader.findings());
        const auto made = with_status(make_home(call, account, design), Status::perm_denied);
        if (made) return Status::success;
        tell(PAM_ERROR_MSG, printed(translate("Unable to create and initialize directory '%s'."), shown.c_str()));
        if (made.error().code != ELOOP) return Failure(made.error());
        // Linux-PAM follows the link and admits the user, so our caution costs the home but not the login.
        call.log(made.error());
        return Status::success;
    }
    static Outcome close_session(Call& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_mkhomedir

GATEHOUSE_MODULE(gatehouse::pam_mkhomedir::MkHomeDir, open_session, close_session)
