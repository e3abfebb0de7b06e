// Sets the session's umask, and the priority and file size limit that the user's GECOS field asks for.
#include <gatehouse/module.hpp>

#include "base/file_mode.hpp"

#include <sys/resource.h>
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

Result<> limit_file_size(std::string_view text) {
    constexpr rlim_t block = 512;
    const auto blocks = parse_integer<rlim_t>(text);
    if (!blocks || *blocks >= RLIM_INFINITY / block) return fail("not a number of blocks");
    const rlimit limit{*blocks * block, *blocks * block};
    if (setrlimit(RLIMIT_FSIZE, &limit) != 0) return fail_errno("cannot limit the size of files");
    return {};
}

Result<> change_priority(std::string_view text) {
    const auto change = parse_integer<short>(after_prefix(text, "+").value_or(text));
    if (!change) return fail("not a number");
    errno = 0;
    if (nice(*change) == -1 && errno != 0) return fail_errno("cannot change the priority");
    return {};
}

Result<> apply_gecos_entry(std::string_view entry) {
    if (const auto blocks = after_prefix(entry, "ulimit=")) return limit_file_size(*blocks);
    if (const auto change = after_prefix(entry, "pri=")) return change_priority(*change);
    if (const auto text = after_prefix(entry, "umask=")) {
        const auto mask = parse_mode(*text);
        if (!mask) return fail("not an octal number");
        umask(*mask);
    }
    return {};
}

} // namespace

struct Umask {
    static constexpr Options options{"silent", "usergroups", "nousergroups", "umask=", "UMASK="};

    static Outcome open_session(Call& call) {
        const Account account = TRY(call.account());
        TRY(with_status(set_mask(call, account), Status::service_err));
        for (const std::string_view entry : split(account.gecos, ','))
            if (const auto applied = apply_gecos_entry(to_lower(entry)); !applied)
                call.log(Level::error, "ignoring ", quote(entry), " in the GECOS field of ", account.name, ": ",
                         applied.error().message);
        return Status::success;
    }
    static Outcome close_session(Call& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_umask

GATEHOUSE_MODULE(gatehouse::pam_umask::Umask, open_session, close_session)
