#include "base/config_check.hpp"
#include "pam_faildelay/delay.hpp"

namespace gatehouse::pam_faildelay {

Diagnostics check_configuration(const ConfigCheck& check) {
    const auto delay = chosen_delay(check.arguments, check.system());
    if (delay) return {};
    return {check.bad_value(delay.error())};
}

} // namespace gatehouse::pam_faildelay
