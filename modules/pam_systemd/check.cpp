#include "settings.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_systemd {

Diagnostics check_configuration(const ConfigCheck& check) {
    Diagnostics found = parse_settings(check.arguments).faults;
    for (Diagnostic& fault : found) fault.where = check.rule;
    return found;
}

} // namespace gatehouse::pam_systemd
