#include "network.hpp"

#include <gatehouse/strings.hpp>

#include <arpa/inet.h>

#include <algorithm>
#include <cstdlib>

namespace gatehouse::pam_access {
namespace {

Address mask_of_length(std::size_t bits, std::size_t size) {
    Address mask(size);
    for (std::size_t bit = 0; bit < bits; ++bit) mask[bit / 8] |= static_cast<std::uint8_t>(0x80U >> (bit % 8));
    return mask;
}

std::optional<Address> parse_mask(std::string_view text, std::size_t size) {
    if (auto mask = parse_address(text)) return mask->size() == size ? mask : std::nullopt;
    const auto bits = parse_integer<std::size_t>(text);
    // Linux-PAM reads a leading zero as octal, which its writer may or may not have meant.
    if (!bits || *bits > size * 8 || concat(*bits) != text) return std::nullopt;
    return mask_of_length(*bits, size);
}

Result<Network> parse_leading_numbers(std::string_view word) {
    const auto count = static_cast<std::size_t>(std::ranges::count(word, '.'));
    std::string whole(word.substr(0, word.size() - 1));
    for (std::size_t number = count; number < 4; ++number) whole += ".0";
    const auto base = parse_address(whole);
    if (!base || base->size() != 4) return fail(concat(quote(word), " is not the start of an IPv4 address"));
    return Network{*base, mask_of_length(count * 8, 4)};
}

Address leading_bytes(std::string_view address, bool is_ipv6) {
    Address bytes;
    for (const std::string_view part : split(address, is_ipv6 ? ':' : '.')) {
        const auto number = parse_integer<std::uint16_t>(part, is_ipv6 ? 16 : 10);
        if (!number || (!is_ipv6 && *number > UINT8_MAX)) break;
        if (is_ipv6) bytes.push_back(static_cast<std::uint8_t>(*number >> 8U));
        bytes.push_back(static_cast<std::uint8_t>(*number));
    }
    return bytes;
}

} // namespace

std::optional<Address> parse_address(std::string_view text) {
    const bool is_ipv6 = text.find(':') != std::string_view::npos;
    Address address(is_ipv6 ? sizeof(in6_addr) : sizeof(in_addr));
    if (inet_pton(is_ipv6 ? AF_INET6 : AF_INET, std::string(text).c_str(), address.data()) != 1) return std::nullopt;
    return address;
}

bool Network::contains(const Address& address) const {
    if (address.size() != base.size()) return false;
    for (std::size_t at = 0; at < base.size(); ++at)
        if (((address[at] ^ base[at]) & mask[at]) != 0) return false;
    return true;
}

bool looks_numeric(std::string_view word) {
    const std::string_view address = before(word, '/');
    const auto has_only = [&](std::string_view characters) { return trim(address, characters).empty(); };
    if (std::ranges::count(address, ':') >= 2) return has_only("0123456789abcdefABCDEF:.");
    return !address.empty() && !address.starts_with('.') && has_only("0123456789.") &&
           word.find_first_of("./") != std::string_view::npos;
}

Result<Network> parse_network(std::string_view word) {
    const std::string_view address = before(word, '/');
    if (address == word && word.ends_with('.')) return parse_leading_numbers(word);
    const auto base = parse_address(address);
    if (!base) return fail(concat(quote(address), " is not an IPv4 or IPv6 address"));
    const std::size_t bits = base->size() * 8;
    if (address == word) return Network{*base, mask_of_length(bits, base->size())};
    const std::string_view suffix = word.substr(address.size() + 1);
    const auto mask = parse_mask(suffix, base->size());
    if (!mask) return fail(concat(quote(suffix), " is neither a netmask nor a prefix length from 0 to ", bits));
    return Network{*base, *mask};
}

std::optional<Network> parse_network_leniently(std::string_view word) {
    const std::string_view address = before(word, '/');
    const auto base = parse_address(address);
    if (!base || address.size() + 1 >= word.size()) return std::nullopt;
    const std::string suffix(word.substr(address.size() + 1));
    char* end = nullptr;
    const unsigned long bits = std::strtoul(suffix.c_str(), &end, 0);
    if (*end != '\0' || bits > base->size() * 8) return std::nullopt;
    return Network{*base, mask_of_length(bits == 0 ? base->size() * 8 : bits, base->size())};
}

Network guess_network(std::string_view word) {
    const std::string_view address = before(word, '/');
    const bool is_ipv6 = std::ranges::count(address, ':') >= 2;
    const std::size_t size = is_ipv6 ? sizeof(in6_addr) : sizeof(in_addr);
    const auto whole = parse_address(address);
    Address base = whole ? *whole : leading_bytes(address, is_ipv6);
    const std::string_view suffix = word.substr(std::min(address.size() + 1, word.size()));
    auto bits = parse_integer<std::size_t>(suffix.substr(0, suffix.find_first_not_of("0123456789")));
    if (!bits || *bits > size * 8) {
        // The zeros at the end of a whole address are the part that varies.
        while (whole && !base.empty() && base.back() == 0) base.pop_back();
        const bool names_one_host = suffix.empty() && base.size() >= size;
        bits = 8 * (names_one_host ? size : std::min<std::size_t>(base.size(), is_ipv6 ? 8 : 3));
    }
    base.resize(size);
    return {base, mask_of_length(*bits, size)};
}

} // namespace gatehouse::pam_access
