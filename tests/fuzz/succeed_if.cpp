// The arguments of pam_succeed_if.
#include "fuzz.hpp"
#include "modules/pam_succeed_if/condition.hpp"
#include "words.hpp"

using namespace gatehouse;
using namespace gatehouse::pam_succeed_if;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const fuzz::Words words(bytes);
    const auto conditions =
        parse_conditions(std::vector<std::string_view>(words.pointers.begin(), words.pointers.end()));
    if (!conditions) {
        require(conditions.error().status == Status::service_err && !conditions.error().message.empty());
        return;
    }
    for (const Condition& condition : *conditions) {
        if (condition.is_about_membership()) continue;
        Condition opposite = condition;
        opposite.is_negated = !condition.is_negated;
        for (const std::string_view value : {"", "1000", "alice"}) {
            // An error is never turned into a success by negation.
            const auto one = condition.holds_for(value);
            const auto other = opposite.holds_for(value);
            require(one.has_value() ? other.has_value() && *one != *other : !other.has_value());
        }
    }
}
