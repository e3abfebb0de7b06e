#include "base/config_check.hpp"
#include "pam_mail/settings.hpp"

namespace gatehouse::pam_mail {

Diagnostics check_configuration(const ConfigCheck& check) {
    return read_folder_settings(check.arguments, check.rule).faults;
}

} // namespace gatehouse::pam_mail
