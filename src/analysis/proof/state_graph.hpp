// Every state that the evaluator can reach in one stack, and every step between them. A stack of n rules has
// about 3^n paths but only a few states at each rule, which is what makes a proof cheap.
#pragma once

#include "analysis/proof/state_key.hpp"

namespace gatehouse::analysis {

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
