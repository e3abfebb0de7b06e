// Sets the session's umask, and the priority and file size limit that the user's GECOS field asks for.
#include <gatehouse/module.hpp>

#include "gecos.hpp"
#include "settings.hpp"

#include <gatehouse/findings.hpp>

#include <unistd.h>

namespace gatehouse::pam_umask {
namespace {

bool has_own_group(const Call& call, const Account& account) {
    if (account.is_root()) return false;
    const auto group = find_group(account.gid);
    if (!group) call.log(group.error());
    return group && *group && (*group)->name == account.name;
}

void set_mask(const Call& call, const Account& account) {
    SettingReader reader(call);
    const Settings settings = read_settings(call, reader);
    log_errors(call, reader.findings());
    const bool shares = settings.shares_with_own_group && has_own_group(call, account);
    if (!settings.mask && !shares) return;
    // The mask can only be read by setting it, so it is the strictest one for that moment.
    mode_t mask = settings.mask ? *settings.mask : umask(ACCESSPERMS);
    if (shares) mask = (mask & ~mode_t{S_IRWXG}) | (mask & S_IRWXU) >> 3U;
    umask(mask);
}

Result<> grant_wish(const Wish& wish) {
    if (wish.mask) umask(*wish.mask);
    if (wish.file_bytes) {
        const rlimit limit{*wish.file_bytes, *wish.file_bytes};
        if (setrlimit(RLIMIT_FSIZE, &limit) != 0) return fail_errno("cannot limit the size of files");
    }
    errno = 0;
    if (wish.priority_change && nice(*wish.priority_change) == -1 && errno != 0)
        return fail_errno("cannot change the priority");
    return {};
}

} // namespace

struct Umask {
    static constexpr Options options{"silent", "usergroups", "nousergroups", "umask=", "UMASK="};

    static Outcome open_session(Call& call) {
        const Account account = TRY(call.account());
        set_mask(call, account);
        for (const std::string_view entry : split(account.gecos, ',')) {
            const Wish wish = parse_wish(entry);
            if (!wish.fault.empty()) call.log(Level::error, account.name, ": ", wish.fault);
            if (const auto applied = grant_wish(wish); !applied)
                call.log(Level::error, "ignoring ", quote(entry), " in the GECOS field of ", account.name, ": ",
                         applied.error().message);
        }
        return Status::success;
    }
    static Outcome close_session(Call& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_umask

GATEHOUSE_MODULE(gatehouse::pam_umask::Umask, open_session, close_session)
