#include "origin.hpp"

#include <gatehouse/netgroup.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <netdb.h>
#include <netinet/in.h>

#include <algorithm>
#include <cstring>

namespace gatehouse::pam_access {
namespace {

template <typename SocketAddress, typename Bytes>
Address address_in(const addrinfo& entry, Bytes SocketAddress::* member) {
    SocketAddress socket_address{};
    std::memcpy(&socket_address, entry.ai_addr, sizeof(socket_address));
    Address address(sizeof(Bytes));
    std::memcpy(address.data(), &(socket_address.*member), address.size());
    return address;
}

Result<std::vector<Address>> resolve(const std::string& host) {
    const addrinfo wanted{.ai_socktype = SOCK_STREAM};
    addrinfo* found = nullptr;
    const int code = getaddrinfo(host.c_str(), nullptr, &wanted, &found);
    if (code == EAI_NONAME || code == EAI_NODATA) return fail(concat(quote(host), " has no address"));
    if (code != 0) return fail(concat("cannot look up ", quote(host), ": ", gai_strerror(code)));
    const ScopeExit release([found] { freeaddrinfo(found); });
    std::vector<Address> addresses;
    for (const addrinfo* entry = found; entry != nullptr; entry = entry->ai_next) {
        if (entry->ai_family == AF_INET) addresses.push_back(address_in(*entry, &sockaddr_in::sin_addr));
        if (entry->ai_family == AF_INET6) addresses.push_back(address_in(*entry, &sockaddr_in6::sin6_addr));
    }
    return addresses;
}

Result<std::vector<Address>> addresses_of(const std::string& host) {
    // A link-local address comes with its interface: fe80::1%eth0.
    const auto literal = parse_address(host.find(':') != std::string::npos ? before(host, '%') : host);
    if (literal) return std::vector<Address>{*literal};
    return resolve(host);
}

// A server with one socket for both families sees an IPv4 client as ::ffff:192.0.2.1.
Address unmapped(const Address& address) {
    const Address prefix{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};
    const auto [rest, unmatched] = std::ranges::mismatch(address, prefix);
    return unmatched == prefix.end() ? Address(rest, address.end()) : address;
}

} // namespace

Result<bool> Origin::matches(const OriginPattern& pattern) {
    using Kind = OriginPattern::Kind;
    const bool is_same = equal_ignoring_case(name_, pattern.text);
    switch (pattern.kind) {
    case Kind::all: return true;
    case Kind::local: return !is_host_;
    case Kind::name: return is_same;
    case Kind::netgroup: return is_host_ && is_in_netgroup(pattern.text, {.host = name_});
    case Kind::domain: return is_host_ ? to_lower(name_).ends_with(to_lower(pattern.text)) : is_same;
    case Kind::network: return is_host_ ? is_in(pattern.network) : is_same;
    case Kind::terminal: break;
    }
    // Whoever runs the client's DNS chooses its name.
    if (is_host_ && is_same) return fail(concat("the remote host ", quote(name_), " has a terminal's name"));
    return is_same;
}

Result<bool> Origin::is_in(const Network& network) {
    if (!addresses_) addresses_ = addresses_of(name_);
    if (!*addresses_) return Failure(addresses_->error());
    return std::ranges::any_of(**addresses_, [&](const Address& address) {
        return network.contains(address) || network.contains(unmapped(address));
    });
}

} // namespace gatehouse::pam_access
