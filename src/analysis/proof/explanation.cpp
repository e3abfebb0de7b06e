#include "analysis/proof/explanation.hpp"

#include "base/strings.hpp"

namespace gatehouse::analysis {

std::vector<Jump> jumps_of(const Model& model, RuleIndex rule) {
    std::map<std::uint32_t, std::vector<std::string_view>> by_distance;
    for (std::size_t code = 0; code < status_count; ++code)
        if (const Action action = model.statement(rule).control.actions[code]; action.kind == Action::Kind::jump)
            by_distance[action.distance].emplace_back(name_of(static_cast<Status>(code)));

    std::vector<Jump> jumps;
    for (const auto& [distance, names] : by_distance) {
        const bool is_default = names.size() > status_count / 2;
        const char* default_name = names.size() == status_count ? "always" : "by default";
        jumps.push_back(
            {is_default ? default_name : concat("on ", join(names, ", ")), model.stack->jump_target(rule, distance)});
    }
    return jumps;
}

Explanation explain(Model& model, std::span<const Assumption> assumptions) {
    Explanation explanation{.model = &model, .ways_in = find_ways_in(model), .is_assumed = assume(model, assumptions)};
    if (!assumptions.empty()) explanation.scenario = best_case(model, model.possible);
    return explanation;
}

} // namespace gatehouse::analysis
