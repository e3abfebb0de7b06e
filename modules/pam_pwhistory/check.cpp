#include "pam_pwhistory/settings.hpp"

namespace gatehouse::pam_pwhistory {

Diagnostics check_configuration(const ConfigCheck& check) {
    auto reader = open_settings(check);
    Settings::read(reader);
    return reader.all_findings();
}

} // namespace gatehouse::pam_pwhistory
