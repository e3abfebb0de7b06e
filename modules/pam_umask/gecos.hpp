// The wishes in a GECOS field, which its user may have written.
#pragma once

#include <gatehouse/setting.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text.hpp>

#include <sys/resource.h>

#include <climits>

namespace gatehouse::pam_umask {

/// At most one of the three is set.
struct Wish {
    std::optional<rlim_t> file_bytes;
    std::optional<short> priority_change;
    std::optional<mode_t> mask;
    std::string fault; ///< Empty for a clean entry.
};

/// From one of the field's comma-separated entries.
inline Wish parse_wish(std::string_view written) {
    const std::string entry = to_lower(written);
    Wish wish;
    if (const auto text = after_prefix(entry, "ulimit=")) {
        constexpr long long block = 512;
        const auto blocks = read_number(*text, 0, LLONG_MAX / block);
        if (blocks.value) wish.file_bytes = static_cast<rlim_t>(*blocks.value * block);
        wish.fault = blocks.fault;
    } else if (const auto number = after_prefix(entry, "pri=")) {
        const auto change = read_number(*number, SHRT_MIN, SHRT_MAX);
        if (change.value) wish.priority_change = static_cast<short>(*change.value);
        wish.fault = change.fault;
    } else if (const auto octal = after_prefix(entry, "umask=")) {
        const auto mask = read_mode(*octal);
        wish = {.mask = mask.value, .fault = mask.fault};
    }
    if (!wish.fault.empty()) wish.fault = concat(quote(written), " in the GECOS field ", wish.fault);
    return wish;
}

} // namespace gatehouse::pam_umask
