#include <gatehouse/netgroup.hpp>

#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <netdb.h>

#include <algorithm>

namespace gatehouse {
namespace {

bool is_missing_from_image(const Root& root, std::string_view netgroup) {
    const auto services = read_config("/etc/nsswitch.conf", root);
    const auto is_files_alone = [](const TextLine& line) {
        return join(split_words(before(line.text, '#'), " \t:"), " ") == "netgroup files";
    };
    if (!services || std::ranges::none_of(services->lines, is_files_alone)) return false;
    const auto file = read_config_if_present("/etc/netgroup", root);
    const auto defines_it = [&](const TextLine& line) {
        return line.text.substr(0, line.text.find_first_of(" \t\\")) == netgroup;
    };
    return file && (!*file || std::ranges::none_of((*file)->lines, defines_it));
}

} // namespace

bool is_in_netgroup(std::string_view netgroup, const NetgroupMember& member) {
    const std::string host(member.host.value_or(""));
    const std::string user(member.user.value_or(""));
    const NoCancellation held;
    // NOLINTNEXTLINE(concurrency-mt-unsafe): unlike setnetgrent(), it keeps its place on the stack
    return innetgr(std::string(netgroup).c_str(), member.host ? host.c_str() : nullptr,
                   member.user ? user.c_str() : nullptr, nullptr) == 1;
}

bool is_netgroup_missing(const Root& root, std::string_view netgroup) {
    if (!root.is_this_machine()) return is_missing_from_image(root, netgroup);
    const NoCancellation held;
    // NOLINTBEGIN(concurrency-mt-unsafe): each takes the C library's lock, and nothing is read between them
    const bool is_found = setnetgrent(std::string(netgroup).c_str()) == 1;
    endnetgrent();
    // NOLINTEND(concurrency-mt-unsafe)
    return !is_found;
}

std::string missing_netgroup_message(std::string_view netgroup) {
    return concat("the netgroup ", quote(netgroup), " does not exist or cannot be looked up");
}

} // namespace gatehouse
