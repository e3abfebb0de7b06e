#include "os/netgroup.hpp"

#include "base/scope_exit.hpp"

#include <netdb.h>

#include <string>

namespace gatehouse {

bool is_in_netgroup(std::string_view netgroup, const NetgroupMember& member) {
    const std::string host(member.host.value_or(""));
    const std::string user(member.user.value_or(""));
    const NoCancellation held;
    // NOLINTNEXTLINE(concurrency-mt-unsafe): unlike setnetgrent(), it keeps its place on the stack
    return innetgr(std::string(netgroup).c_str(), member.host ? host.c_str() : nullptr,
                   member.user ? user.c_str() : nullptr, nullptr) == 1;
}

} // namespace gatehouse
