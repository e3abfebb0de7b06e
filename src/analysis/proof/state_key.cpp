#include "analysis/proof/state_key.hpp"

#include <algorithm>

namespace gatehouse::analysis {

StateKeys::StateKeys(const Stack& stack, ResultSet kept_apart)
    : stack_(stack), kept_apart_(kept_apart | ResultSet{Status::success}), end_of_resets_in_(stack.rules.size()) {
    for (RuleIndex index = 0; index < stack.rules.size(); ++index) {
        const Rule& rule = stack.rules[index];
        if (std::ranges::count(rule.statement->control.actions, Action::Kind::reset, &Action::kind) == 0) continue;
        end_of_resets_ = index + 1;
        if (rule.parent != no_rule) end_of_resets_in_[rule.parent] = index + 1;
    }
}

char StateKeys::letter_for(const Verdict& verdict) const {
    const Status shown = result_of({.verdict = verdict});
    const std::size_t status = kept_apart_.has(shown) ? index_of(shown) : status_count;
    return static_cast<char>(index_of(verdict.kind) * (status_count + 1) + status);
}

std::string StateKeys::of(const State& state) const {
    std::string key(reinterpret_cast<const char*>(&state.position), sizeof state.position);
    key += letter_for(state.verdict);
    if (is_past_every_reset(state)) return key;
    for (RuleIndex substack = stack_.rules[state.position].parent; substack != no_rule;
         substack = stack_.rules[substack].parent)
        if (state.position < end_of_resets_in_[substack])
            key += letter_for(state.on_entry[stack_.rules[substack].depth]);
    return key;
}

std::vector<ResultSet> StateKeys::groups(RuleIndex rule, ResultSet results) const {
    const Control& control = stack_.rules[rule].statement->control;
    const ResultSet alone = kept_apart_ | ResultSet{Status::ignore};
    std::vector<ResultSet> found;
    // The most natural results come first, and so are the ones that examples show.
    for (; !results.empty(); results = results - found.back()) {
        const Status first = results.typical(Operation::authenticate);
        ResultSet group{first};
        for (std::size_t code = 0; code < status_count && !alone.has(first); ++code)
            if (control.actions[code] == control.on(first)) group = group | ResultSet{static_cast<Status>(code)};
        found.push_back(alone.has(first) ? group : (group & results) - alone);
    }
    return found;
}

} // namespace gatehouse::analysis
