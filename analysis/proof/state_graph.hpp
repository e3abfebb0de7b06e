// Every state that the evaluator can reach in one stack, and every step between them. A stack of n rules has
// about 3^n paths but only a few states at each rule, which is what makes a proof cheap.
#pragma once

#include "engine.hpp"
#include <gatehouse/result_set.hpp>

namespace gatehouse::analysis {

/// Past this many states an analysis gives up, and says so.
inline constexpr std::size_t state_limit = 2'000'000;

/// Tells when two evaluator states have the same future, so that it is explored once.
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
    [[nodiscard]] char letter_for(const StackVerdict& verdict) const;

    const Stack& stack_;
    ResultSet kept_apart_;
    /// For each substack, the index after the last of its own rules that can reset.
    std::vector<RuleIndex> end_of_resets_in_;
    RuleIndex end_of_resets_ = 0;
};

/// For each rule of a stack, what it may return.
using Outcomes = std::vector<ResultSet>;

using NodeIndex = std::uint32_t;

struct Edge {
    NodeIndex to = 0;
    RuleIndex rule = 0;
    /// The results that take this step. Success and ignore are each alone.
    /// Empty in a replay for a rule that only the earlier operation ran.
    ResultSet results;
    std::optional<Status> earlier; ///< In a replay, what the rule returned to the earlier operation.
    Effect effect;

    [[nodiscard]] bool is_success() const { return results.has(Status::success); }
    [[nodiscard]] bool is_open(const Outcomes& allowed) const {
        return results.empty() || !(results & allowed[rule]).empty();
    }
};

struct Node {
    RuleIndex position = 0; ///< Every edge leads to a later one.
    bool is_success = false;
    std::vector<Edge> edges; ///< None once the stack has finished.
};

/// The first node is the start.
struct StateGraph {
    std::vector<Node> nodes;
    std::vector<NodeIndex> forward_order; ///< The nodes by position.

    [[nodiscard]] std::vector<bool> reachable_nodes(const Outcomes& allowed) const;
    /// Those on a path from the start to a success.
    [[nodiscard]] std::vector<bool> live_nodes(const Outcomes& allowed) const;
    /// For each rule, whether a node at it is among `chosen`.
    [[nodiscard]] std::vector<bool> rules_at(const std::vector<bool>& chosen, std::size_t rule_count) const;
};

/// One operation on a new handle, with any result at each rule.
Result<StateGraph> explore(const Stack& stack, bool jump_records);

/// setcred or close_session on a handle where the earlier operation ran with one of `earlier` at each rule.
/// A node is a success only if both operations were.
Result<StateGraph> explore_replay(const Stack& stack, bool jump_records, const Outcomes& earlier, Operation operation);

} // namespace gatehouse::analysis
