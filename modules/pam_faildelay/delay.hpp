// How long a failure is delayed.
#pragma once

#include "base/key_file.hpp"
#include "base/strings.hpp"

#include <gatehouse/arguments.hpp>

#include <climits>

namespace gatehouse::pam_faildelay {

/// In microseconds, from the option or else from login.defs, which is not read if there is no root.
inline Result<std::optional<long long>> chosen_delay(const Arguments& arguments, const std::optional<Root>& root) {
    constexpr unsigned microseconds = 1'000'000;
    if (arguments.option("delay") || !root) return arguments.number("delay", 0, UINT_MAX);
    const auto defs = TRY(read_text_if_present(login_defs_path, *root));
    const auto key = defs ? find_key(*defs, "FAIL_DELAY") : std::nullopt;
    if (!key) return std::nullopt;
    const auto seconds = parse_integer<unsigned>(trim(key->value, " \t\""));
    if (!seconds || *seconds > UINT_MAX / microseconds)
        return fail_at(key->where, concat("FAIL_DELAY needs a number of seconds up to ", UINT_MAX / microseconds,
                                          ", not ", quote(key->value)));
    return *seconds * microseconds;
}

} // namespace gatehouse::pam_faildelay
