// Internet addresses and networks, as access.conf writes them.
#pragma once

#include <gatehouse/result.hpp>

#include <cstdint>
#include <vector>

namespace gatehouse::pam_access {

/// Four bytes or sixteen.
using Address = std::vector<std::uint8_t>;

std::optional<Address> parse_address(std::string_view text);

struct Network {
    Address base;
    Address mask;

    [[nodiscard]] bool contains(const Address& address) const;
};

/// Whether the word is meant as an address or a network, even if it is not a valid one.
bool looks_numeric(std::string_view word);
/// ADDRESS, ADDRESS/BITS, ADDRESS/MASK, or the first numbers of an IPv4 address, each with its dot.
Result<Network> parse_network(std::string_view word);
/// What Linux-PAM makes of a word that parse_network() rejects: a prefix length may be signed, octal or hexadecimal.
std::optional<Network> parse_network_leniently(std::string_view word);
/// What such a word most likely means: as much of its address as can be read, and its prefix length if it has one.
Network guess_network(std::string_view word);

} // namespace gatehouse::pam_access
