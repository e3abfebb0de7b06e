#include "matcher.hpp"

#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <netdb.h>
#include <netinet/in.h>

#include <algorithm>
#include <cstring>

namespace gatehouse::pam_access {
namespace {

// A EXCEPT B EXCEPT C is A but not (B but not C). One sure match settles a part, whatever else is in doubt.
template <typename Pattern, typename Test>
Truth list_matches(const Rule& rule, const PatternList<Pattern>& list, Test test) {
    std::vector<Truth> parts;
    while (parts.size() < list.size() && (parts.empty() || parts.back() != Truth::no)) {
        // A malformed rule is logged as such, and its words may be no names at all.
        const bool reports = rule.part_refuses(parts.size()) && !rule.meant;
        Truth part = Truth::no;
        for (const Pattern& pattern : list[parts.size()])
            if (part != Truth::yes)
                part = std::max(part, test(pattern, reports ? IfUnknown::report : IfUnknown::ignore));
        parts.push_back(part);
    }
    Truth answer = Truth::no;
    for (; !parts.empty(); parts.pop_back()) answer = std::min(parts.back(), opposite(answer));
    return answer;
}

Truth names_the_user(Matcher& login, const UserPattern& pattern, IfUnknown if_unknown) {
    using Kind = UserPattern::Kind;
    RuleLookups& lookups = login.lookups;
    switch (pattern.kind) {
    case Kind::all: return Truth::yes;
    case Kind::group: return lookups.is_in_group(pattern.name, if_unknown);
    case Kind::netgroup: return lookups.is_in_netgroup(pattern.name, {.user = login.user}, if_unknown);
    case Kind::netgroup_on_this_host:
        return lookups.is_in_netgroup(pattern.name, {login.this_host.name(), login.user}, if_unknown);
    case Kind::user:
    case Kind::name: break;
    }
    if (equal_ignoring_case(pattern.name, login.user)) return Truth::yes;
    if (pattern.kind == Kind::user || !login.names_may_be_groups) return Truth::no;
    return lookups.is_in_group_unless_user(pattern.name, if_unknown);
}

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

Result<std::vector<Address>> addresses_of(const std::string& host, bool may_resolve) {
    // A link-local address comes with its interface: fe80::1%eth0.
    const auto literal = parse_address(host.find(':') != std::string::npos ? before(host, '%') : host);
    if (literal) return std::vector<Address>{*literal};
    // What sshd gives when it runs on a pipe. It puts real names in lower case, so no client can pass for it.
    if (host == "UNKNOWN") return {};
    if (!may_resolve) return fail(concat("cannot look up ", quote(host), " in an image"));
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
    case Kind::netgroup:
        if (is_host_ && !system_.is_this_machine())
            return fail(concat("cannot look up the netgroup ", quote(pattern.text), " in an image"));
        return is_host_ && is_in_netgroup(pattern.text, {.host = name_});
    case Kind::domain: return is_host_ ? to_lower(name_).ends_with(to_lower(pattern.text)) : is_same;
    case Kind::network: return is_host_ ? is_in(pattern.network) : is_same;
    case Kind::terminal: break;
    }
    // Whoever runs the client's DNS chooses its name.
    if (is_host_ && is_same) return fail(concat("the remote host ", quote(name_), " has a terminal's name"));
    return is_same;
}

Result<bool> Origin::is_in(const Network& network) {
    if (!addresses_) addresses_ = addresses_of(name_, system_.is_this_machine());
    if (!*addresses_) return Failure(addresses_->error());
    return std::ranges::any_of(**addresses_, [&](const Address& address) {
        return network.contains(address) || network.contains(unmapped(address));
    });
}

Truth Matcher::matches(const Rule& rule, const PatternList<UserPattern>& users) {
    return list_matches(rule, users, [this](const UserPattern& pattern, IfUnknown if_unknown) {
        const Truth named = names_the_user(*this, pattern, if_unknown);
        if (named == Truth::no || !pattern.this_host) return named;
        return std::min(named, lookups.settle(this_host.matches(*pattern.this_host)));
    });
}

Truth Matcher::matches(const Rule& rule, const PatternList<OriginPattern>& origins) {
    return list_matches(rule, origins, [this](const OriginPattern& pattern, IfUnknown if_unknown) {
        if (pattern.kind == OriginPattern::Kind::netgroup && origin.is_host())
            return lookups.is_in_netgroup(pattern.text, {.host = origin.name()}, if_unknown);
        return lookups.settle(origin.matches(pattern));
    });
}

} // namespace gatehouse::pam_access
