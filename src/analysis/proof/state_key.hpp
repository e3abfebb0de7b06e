// Tells when two evaluator states have the same future, so that it is explored once.
#pragma once

#include "analysis/system/result_set.hpp"
#include "stack/evaluator.hpp"

namespace gatehouse::analysis {

/// Past this many states an analysis gives up, and says so.
inline constexpr std::size_t state_limit = 2'000'000;

/// The evaluator treats alike all statuses but success, so only those that a question is about are kept apart.
class StateKeys {
public:
    StateKeys(const Stack& stack, ResultSet kept_apart);

    [[nodiscard]] std::string of(const State& state) const;
    /// Splits results into the groups that have one effect at that rule.
    [[nodiscard]] std::vector<ResultSet> groups(RuleIndex rule, ResultSet results) const;
    /// Whether no rule from here on can undo a failure.
    [[nodiscard]] bool is_past_every_reset(const State& state) const { return state.position >= end_of_resets_; }

private:
    [[nodiscard]] char letter_for(const Verdict& verdict) const;

    const Stack& stack_;
    ResultSet kept_apart_;
    /// For each substack, the index after the last of its own rules that can reset.
    std::vector<RuleIndex> end_of_resets_in_;
    RuleIndex end_of_resets_ = 0;
};

} // namespace gatehouse::analysis
