#include "settings.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_mail {

Diagnostics check_configuration(const ConfigCheck& check) {
    return read_folder_settings(check.arguments, check.rule).faults;
}

} // namespace gatehouse::pam_mail
