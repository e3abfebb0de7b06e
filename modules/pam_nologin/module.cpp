// Keeps ordinary users out while the machine is being maintained.
#include <gatehouse/module.hpp>

#include "notice.hpp"

#include <gatehouse/applicant.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::pam_nologin {
namespace {

std::string text_of(const TextFile& notice) {
    std::string text;
    for (const TextLine& line : notice.lines) text += concat(line.text, '\n');
    if (notice.lacks_last_newline) text.pop_back();
    return text;
}

} // namespace

struct Nologin {
    static constexpr Options options{"file=", "successok"};

    static Outcome authenticate(Call& call) {
        const Status pass = call.has("successok") ? Status::success : Status::ignore;
        const std::string_view user = TRY(user_or(call, Status::user_unknown));
        const auto found = find_notice(call);
        if (!found) return pass;
        const auto notice = read_text_if_present(found->path);
        if (notice && !*notice) return pass;

        // A notice that cannot be read still keeps users out, and still lets root in to mend it.
        if (!notice) call.log(notice.error());
        const auto account = TRY(find_account(user));
        if (account && account->is_root()) {
            if (notice) call.show_info(text_of(**notice));
            return pass;
        }
        if (notice) call.show_error(text_of(**notice));
        return account ? Status::auth_err : Status::user_unknown;
    }
    static Outcome setcred(Call& call) { return call.has("successok") ? Status::success : Status::ignore; }
    static Outcome acct_mgmt(Call& call) { return authenticate(call); }
};

} // namespace gatehouse::pam_nologin

GATEHOUSE_MODULE(gatehouse::pam_nologin::Nologin, authenticate, setcred, acct_mgmt)
