// Keeps ordinary users out while the machine is being maintained.
#include <gatehouse/module.hpp>

#include "base/text_file.hpp"
#include "sdk/applicant.hpp"

namespace gatehouse::pam_nologin {
namespace {

Result<std::optional<TextFile>> find_notice(const Call& call) {
    if (const auto path = call.option("file")) return read_text_if_present(std::string(*path));
    auto notice = TRY(read_text_if_present("/var/run/nologin"));
    if (notice) return notice;
    return read_text_if_present("/etc/nologin");
}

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
        const auto notice = find_notice(call);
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
