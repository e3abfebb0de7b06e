#include <gatehouse/account.hpp>

#include <gatehouse/nss.hpp>

#include <grp.h>
#include <pwd.h>

#include <algorithm>

namespace gatehouse {
namespace {

std::string field_text(const char* field) {
    return field != nullptr ? field : "";
}

template <typename Function, typename Key>
Result<std::optional<Account>> account_by(Function function, Key key) {
    const auto record = TRY(look_up<passwd>(function, key));
    if (!record) return std::nullopt;
    const passwd& entry = record->entry;
    return Account{.name = field_text(entry.pw_name),
                   .uid = entry.pw_uid,
                   .gid = entry.pw_gid,
                   .gecos = field_text(entry.pw_gecos),
                   .home = field_text(entry.pw_dir),
                   .shell = field_text(entry.pw_shell)};
}

template <typename Function, typename Key>
Result<std::optional<Group>> group_by(Function function, Key key) {
    const auto record = TRY(look_up<group>(function, key));
    if (!record) return std::nullopt;
    Group found{.name = field_text(record->entry.gr_name), .gid = record->entry.gr_gid};
    for (char** member = record->entry.gr_mem; member != nullptr && *member != nullptr; ++member)
        found.members.emplace_back(*member);
    return found;
}

} // namespace

Result<std::optional<Account>> find_account(std::string_view name) {
    return account_by(getpwnam_r, std::string(name).c_str());
}

Result<std::optional<Account>> find_account(uid_t uid) {
    return account_by(getpwuid_r, uid);
}

Result<std::optional<Group>> find_group(std::string_view name) {
    return group_by(getgrnam_r, std::string(name).c_str());
}

Result<std::optional<Group>> find_group(gid_t gid) {
    return group_by(getgrgid_r, gid);
}

Result<std::vector<gid_t>> groups_of(const Account& account) {
    const NoCancellation held;
    std::vector<gid_t> groups(64);
    while (true) {
        int count = static_cast<int>(groups.size());
        const bool fits = getgrouplist(account.name.c_str(), account.gid, groups.data(), &count) >= 0;
        if (!fits && count <= static_cast<int>(groups.size())) return fail_code(ENOMEM, "cannot list a user's groups");
        groups.resize(static_cast<std::size_t>(count));
        if (fits) return groups;
    }
}

Result<bool> is_member(const Account& account, const Group& group) {
    if (account.gid == group.gid || std::ranges::count(group.members, account.name) > 0) return true;
    // Directory services often leave a group's members out, and answer only by user.
    const auto groups = TRY(groups_of(account));
    return std::ranges::count(groups, group.gid) > 0;
}

Result<bool> is_member(const Account& account, std::string_view group_name) {
    const auto group = TRY(find_group(group_name));
    if (!group) return false;
    return is_member(account, *group);
}

} // namespace gatehouse
