// How long a failure is delayed.
#pragma once

#include <gatehouse/setting_reader.hpp>

#include <climits>

namespace gatehouse::pam_faildelay {

/// In microseconds, from the option or else from login.defs.
inline std::optional<long long> chosen_delay(SettingReader& reader) {
    constexpr long long microseconds = 1'000'000;
    if (const auto delay = reader.number("delay", 0, UINT_MAX)) return delay;
    const auto seconds = reader.key_number("FAIL_DELAY", 0, UINT_MAX / microseconds);
    return seconds ? std::optional(*seconds * microseconds) : std::nullopt;
}

} // namespace gatehouse::pam_faildelay
