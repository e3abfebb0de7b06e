#include "delay.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_faildelay {

Diagnostics check_configuration(const ConfigCheck& check) {
    SettingReader reader(check.arguments, check.system(), check.rule);
    chosen_delay(reader);
    return reader.findings();
}

} // namespace gatehouse::pam_faildelay
