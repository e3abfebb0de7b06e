// The one reading of the dates in shadow(5). As in Linux-PAM 1.5.2, a password holds through the day that chage(1)
// shows.
#pragma once

#include <cstdint>
#include <ctime>
#include <optional>

namespace gatehouse::passwords {

/// Days since 1970 in UTC, or a number of days.
using Day = long long;
Day day_of(std::time_t time);
Day today();

/// A negative field is unset.
struct Ageing {
    Day last_change = -1;
    Day minimum = -1;
    Day maximum = -1;
    Day warning = -1;
    Day inactivity = -1;
    Day expiry = -1;
};

enum class Validity : std::uint8_t {
    valid,
    too_young_to_change,
    change_demanded, ///< By the administrator.
    password_expired,
    inactive, ///< The password expired too long ago to be changed.
    account_expired,
};

struct Standing {
    Validity validity = Validity::valid;
    std::optional<Day> days_left; ///< Set while the user is to be warned.

    [[nodiscard]] bool needs_new_password() const {
        return validity == Validity::change_demanded || validity == Validity::password_expired;
    }
    bool operator==(const Standing&) const = default;
};

Standing standing_on(Day day, const Ageing& ageing);

} // namespace gatehouse::passwords
