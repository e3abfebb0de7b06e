// Makes a user's home directory at their first login.
#include <gatehouse/module.hpp>

#include "base/file_mode.hpp"
#include "pam_mkhomedir/home.hpp"

namespace gatehouse::pam_mkhomedir {
namespace {

constexpr mode_t usual_umask = 022;

Result<mode_t> home_mode(std::optional<mode_t> mask) {
    if (!mask) {
        if (const auto mode = TRY(find_mode_in(login_defs_path, "HOME_MODE"))) return *mode;
        mask = TRY(find_mode_in(login_defs_path, "UMASK"));
    }
    return ACCESSPERMS & ~mask.value_or(usual_umask);
}

Result<HomeDesign> design_for(const Call& call) {
    const auto mask = TRY(mode_option(call, "umask"));
    const mode_t mode = TRY(home_mode(mask));
    return HomeDesign{std::string(call.option("skel").value_or("/etc/skel")), mask.value_or(usual_umask), mode};
}

} // namespace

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
        const auto made = with_status(design_for(call), Status::session_err).and_then([&](const HomeDesign& design) {
            return with_status(make_home(account, design), Status::perm_denied);
        });
        if (made) return Status::success;
        tell(PAM_ERROR_MSG, printed(translate("Unable to create and initialize directory '%s'."), shown.c_str()));
        return Failure(made.error());
    }
    static Outcome close_session(Call& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_mkhomedir

GATEHOUSE_MODULE(gatehouse::pam_mkhomedir::MkHomeDir, open_session, close_session)
