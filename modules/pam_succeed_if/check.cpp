#include "condition.hpp"

#include <gatehouse/config_check.hpp>

#include <algorithm>

namespace gatehouse::pam_succeed_if {

Diagnostics check_configuration(const ConfigCheck& check) {
    const auto conditions = parse_conditions(check.arguments);
    if (!conditions) return {{.name = "bad-option-value", .where = check.rule, .message = conditions.error().message}};
    Diagnostics found;
    for (const Condition& condition : *conditions)
        if (check.has_files && condition.test == Test::in_group && condition.is_negated)
            std::ranges::move(check_refused_groups(check.root, condition.groups(check.rule)),
                              std::back_inserter(found));
    if (!conditions->empty()) return found;
    return {{.severity = Severity::warning,
             .name = "bad-option-value",
             .where = check.rule,
             .message = "with no condition, pam_succeed_if succeeds for everyone",
             .help = "add one, such as: uid >= 1000"}};
}

} // namespace gatehouse::pam_succeed_if
