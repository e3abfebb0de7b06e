// Netgroups through NSS. The C library reports a failed look-up as "not a member", so no error can be told here.
#pragma once

#include <optional>
#include <string_view>

namespace gatehouse {

/// A host or user that is not given matches any.
struct NetgroupMember {
    std::optional<std::string_view> host;
    std::optional<std::string_view> user;
};

bool is_in_netgroup(std::string_view netgroup, const NetgroupMember& member);

} // namespace gatehouse
