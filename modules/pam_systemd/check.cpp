#include "base/config_check.hpp"
#include "pam_systemd/settings.hpp"

namespace gatehouse::pam_systemd {

Diagnostics check_configuration(const ConfigCheck& check) {
    const auto settings = parse_settings(check.arguments);
    if (settings) return {};
    return {{.name = "bad-option-value",
             .where = check.rule,
             .message = settings.error().message,
             .help = "correct it: until then pam_systemd opens no session"}};
}

} // namespace gatehouse::pam_systemd
