#include "base/config_check.hpp"
#include "pam_unix/change.hpp"

namespace gatehouse::pam_unix {

Diagnostics check_configuration(const ConfigCheck& check) {
    Diagnostics found;
    if (const auto rules = ChangeRules::read(check.arguments, check.system()); !rules)
        found.push_back(check.bad_value(rules.error()));
    if (check.arguments.has("nis"))
        found.push_back({.severity = Severity::warning,
                         .name = "bad-argument",
                         .where = check.rule,
                         .message = "pam_unix does not change passwords over NIS",
                         .help = "remove 'nis', and have NIS users run yppasswd"});
    return found;
}

} // namespace gatehouse::pam_unix
