// Netgroups through NSS. The C library reports a failed look-up as "not a member", so no error can be told here.
#pragma once

#include <gatehouse/root.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace gatehouse {

/// A host or user that is not given matches any.
struct NetgroupMember {
    std::optional<std::string_view> host;
    std::optional<std::string_view> user;
};

bool is_in_netgroup(std::string_view netgroup, const NetgroupMember& member);

/// On this machine, whether it is unknown or cannot be looked up. In an image, only if its files alone would have it.
bool is_netgroup_missing(const Root& root, std::string_view netgroup);
std::string missing_netgroup_message(std::string_view netgroup);

} // namespace gatehouse
