#include "pam_faillock/settings.hpp"

namespace gatehouse::pam_faillock {

Diagnostics check_configuration(const ConfigCheck& check) {
    auto reader = open_settings(check);
    Settings::read(reader);
    Diagnostics found = reader.all_findings();
    if (check.arguments.has("only_guesses") && !check.arguments.has("authfail"))
        found.push_back({.severity = Severity::warning,
                         .name = "bad-argument",
                         .where = check.rule,
                         .message = "only_guesses has an effect only beside authfail"});
    return found;
}

} // namespace gatehouse::pam_faillock
