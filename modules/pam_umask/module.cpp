// Sets the session's umask, and the priority and file size limit that the user's GECOS field asks for.
#include <gatehouse/module.hpp>

#include "pam_umask/gecos.hpp"

#include <unistd.h>

namespace gatehouse::pam_umask {
namespace {

Result<std::optional<mode_t>> configured_mask(const Call& call) {
    for (const char* name : {"umask", "UMASK"})
        if (const auto mask = TRY(mode_option(call, name))) return mask;
    if (const auto mask = TRY(find_mode_in(login_defs_path, "UMASK"))) return mask;
    return find_mode_in("/etc/default/login", "UMASK");
}

Result<bool> shares_with_own_group(const Call& call, const Account& account) {
    bool is_asked = false;
    for (const std::string_view word : call.words())
        if (word == "usergroups" || word == "nousergroups") is_asked = word == "usergroups";
    if (!is_asked || account.is_root()) return false;
    const auto group = TRY(find_group(account.gid));
    return group && group->name == account.name;
}

Result<> set_mask(const Call& call, const Account& account) {
    const auto configured = TRY(configured_mask(call));
    const bool shares = TRY(shares_with_own_group(call, account));
    if (!configured && !shares) return {};
    // The mask can only be read by setting it, so it is the strictest one for that moment.
    mode_t mask = configured ? *configured : umask(ACCESSPERMS);
    if (shares) mask = (mask & ~mode_t{S_IRWXG}) | (mask & S_IRWXU) >> 3U;
    umask(mask);
    return {};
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
        TRY(with_status(set_mask(call, account), Status::service_err));
        for (const std::string_view entry : split(account.gecos, ','))
            if (const auto applied = parse_wish(entry).and_then(grant_wish); !applied)
                call.log(Level::error, "ignoring ", quote(entry), " in the GECOS field of ", account.name, ": ",
                         applied.error().message);
        return Status::success;
    }
    static Outcome close_session(Call& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_umask

GATEHOUSE_MODULE(gatehouse::pam_umask::Umask, open_session, close_session)
