#include <gatehouse/audit_origin.hpp>

#include <gatehouse/audit_field.hpp>
#include <gatehouse/host_name.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/terminal_path.hpp>
#include <gatehouse/text.hpp>

#include <arpa/inet.h>
#include <netdb.h>

#include <atomic>

namespace gatehouse {
namespace {

std::optional<std::string> read_program_value() {
    std::array<char, longest_audit_field + 1> path{};
    const ssize_t size = readlink("/proc/self/exe", path.data(), path.size());
    if (size <= 0) return std::nullopt;
    return encoded_audit_value(shortened_for_audit({path.data(), static_cast<std::size_t>(size)}, longest_audit_field));
}

// Kept for good, because a server may move to a root with no /proc. With no lock, because it may fork at any moment.
std::string_view program_value() {
    static std::atomic<const std::string*> kept = nullptr;
    if (const std::string* value = kept) return *value;
    auto value = read_program_value();
    if (!value) return "\"?\"";
    auto* const fresh = new std::string(std::move(*value));
    if (const std::string* none = nullptr; !kept.compare_exchange_strong(none, fresh)) delete fresh;
    return *kept;
}

std::string spelled_address(int family, const void* address) {
    std::array<char, INET6_ADDRSTRLEN> text{};
    return inet_ntop(family, address, text.data(), text.size()) != nullptr ? text.data() : "?";
}

std::string address_of_host(const std::string& host) {
    // The usual case, for which the resolver would first list the machine's interfaces.
    if (in_addr address{}; inet_pton(AF_INET, host.c_str(), &address) == 1) return host;

    const addrinfo wanted{.ai_flags = AI_ADDRCONFIG, .ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    if (getaddrinfo(host.c_str(), nullptr, &wanted, &found) != 0) return "?";
    const ScopeExit release([found] { freeaddrinfo(found); });
    if (found->ai_family == AF_INET)
        return spelled_address(AF_INET, &reinterpret_cast<const sockaddr_in*>(found->ai_addr)->sin_addr);
    return spelled_address(found->ai_family, &reinterpret_cast<const sockaddr_in6*>(found->ai_addr)->sin6_addr);
}

bool counts_as_local(std::string_view terminal) {
    return terminal.starts_with("tty") || terminal.starts_with("pts") || terminal.starts_with("/dev/tty");
}

} // namespace

std::string standard_terminal() {
    const std::string path = standard_terminal_path();
    return std::string(after_prefix(path, "/dev/").value_or(path));
}

std::string audit_origin(std::string_view remote_host, std::string_view terminal) {
    const bool is_remote = !remote_host.empty();
    const std::string host = plain_audit_value(!is_remote && counts_as_local(terminal) ? host_name() : remote_host);
    return concat("exe=", program_value(), " hostname=", host, " addr=", is_remote ? address_of_host(host) : "?",
                  " terminal=", plain_audit_value(terminal));
}

} // namespace gatehouse
