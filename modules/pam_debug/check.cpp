#include "options.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_debug {

Diagnostics check_configuration(const ConfigCheck& check) {
    Diagnostics found;
    for (const std::string_view option : debug_options)
        if (const auto status = chosen_status(check.arguments, before(option, '=')); !status)
            found.push_back({.name = "bad-option-value",
                             .where = check.rule,
                             .message = status.error().message,
                             .help = "pam.conf(5) lists the results; Linux-PAM takes any other word for success"});
    return found;
}

} // namespace gatehouse::pam_debug
