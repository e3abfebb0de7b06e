#include "ageing.hpp"

namespace gatehouse::passwords {

Day day_of(std::time_t time) {
    constexpr Day seconds_in_a_day = 86'400;
    return time / seconds_in_a_day;
}

Day today() {
    return day_of(std::time(nullptr));
}

Standing standing_on(Day day, const Ageing& ageing) {
    constexpr Day endless = 10'000;
    if (ageing.expiry >= 0 && day >= ageing.expiry) return {Validity::account_expired};
    if (ageing.last_change == 0) return {Validity::change_demanded};
    if (ageing.last_change < 0) return {};

    const Day age = day - ageing.last_change;
    // A date in the future is a wrong clock, which must not keep the user from changing the password.
    Standing standing{age >= 0 && age < ageing.minimum ? Validity::too_young_to_change : Validity::valid};
    if (age < 0 || ageing.maximum < 0) return standing;

    const Day left = ageing.maximum - age;
    if (ageing.inactivity >= 0 && -left > ageing.inactivity) return {Validity::inactive};
    if (ageing.maximum >= endless) return standing;
    if (left < 0) return {Validity::password_expired};
    if (left < ageing.warning) standing.days_left = left;
    return standing;
}

} // namespace gatehouse::passwords
