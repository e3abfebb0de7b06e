#include "base/config_check.hpp"
#include "condition.hpp"

namespace gatehouse::pam_succeed_if {

Diagnostics check_configuration(const ConfigCheck& check) {
    const auto conditions = parse_conditions(check.arguments);
    if (!conditions) return {{.name = "bad-option-value", .where = check.rule, .message = conditions.error().message}};
    if (!conditions->empty()) return {};
    return {{.severity = Severity::warning,
             .name = "bad-option-value",
             .where = check.rule,
             .message = "with no condition, pam_succeed_if succeeds for everyone",
             .help = "add one, such as: uid >= 1000"}};
}

} // namespace gatehouse::pam_succeed_if
