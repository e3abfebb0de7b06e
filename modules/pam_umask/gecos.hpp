// The wishes in a GECOS field, which its user may have written.
#pragma once

#include "base/file_mode.hpp"

#include <sys/resource.h>

namespace gatehouse::pam_umask {

/// At most one is set.
struct Wish {
    std::optional<rlim_t> file_bytes;
    std::optional<short> priority_change;
    std::optional<mode_t> mask;
};

/// From one of the field's comma-separated entries.
inline Result<Wish> parse_wish(std::string_view written) {
    const std::string entry = to_lower(written);
    if (const auto text = after_prefix(entry, "ulimit=")) {
        constexpr rlim_t block = 512;
        const auto blocks = parse_integer<rlim_t>(*text);
        if (!blocks || *blocks >= RLIM_INFINITY / block) return fail("not a number of blocks");
        return Wish{.file_bytes = *blocks * block};
    }
    if (const auto text = after_prefix(entry, "pri=")) {
        const auto change = parse_integer<short>(after_prefix(*text, "+").value_or(*text));
        if (!change) return fail("not a number");
        return Wish{.priority_change = change};
    }
    if (const auto text = after_prefix(entry, "umask=")) {
        const auto mask = parse_mode(*text);
        if (!mask) return fail("not an octal number");
        return Wish{.mask = mask};
    }
    return Wish{};
}

} // namespace gatehouse::pam_umask
