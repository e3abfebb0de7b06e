// Users and groups through NSS. A failed look-up is an error, but glibc gives "no such entry" while a daemon is down.
#pragma once

#include <gatehouse/result.hpp>

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gatehouse {

struct Account {
    std::string name;
    uid_t uid = static_cast<uid_t>(-1);
    gid_t gid = static_cast<gid_t>(-1);
    std::string gecos;
    std::string home;
    std::string shell;

    [[nodiscard]] bool is_root() const { return uid == 0; }
};

struct Group {
    std::string name;
    gid_t gid = static_cast<gid_t>(-1);
    std::vector<std::string> members;
};

Result<std::optional<Account>> find_account(std::string_view name);
Result<std::optional<Account>> find_account(uid_t uid);
Result<std::optional<Group>> find_group(std::string_view name);
Result<std::optional<Group>> find_group(gid_t gid);

/// Every group that a login would give the account, its primary one included.
Result<std::vector<gid_t>> groups_of(const Account& account);

/// Whether the group is the account's primary one, lists it, or is among groups_of() it.
Result<bool> is_member(const Account& account, const Group& group);
/// The same by name. Nobody is a member of a group that does not exist.
Result<bool> is_member(const Account& account, std::string_view group_name);
/// The same, where an outsider is the error perm_denied, so that no way of writing it lets one pass.
inline Result<> require_member(const Account& account, std::string_view group_name) {
    if (TRY(is_member(account, group_name))) return {};
    return fail(Status::perm_denied, concat(account.name, " is not in the group ", quote(group_name)));
}

} // namespace gatehouse
