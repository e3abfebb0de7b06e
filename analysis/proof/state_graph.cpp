#include "state_graph.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace gatehouse::analysis {
namespace {

// Gives each distinct state a node, and has `expand` make its edges once. Steps only go forwards, so states are
// taken rule by rule and then forgotten.
template <typename Point>
class GraphBuilder {
public:
    NodeIndex node_for(RuleIndex position, std::string key, const Point& point) {
        Layer& layer = ahead_[position];
        const auto [entry, is_new] = layer.known.try_emplace(std::move(key), node_count_);
        if (is_new) layer.points.emplace_back(node_count_++, point);
        return entry->second;
    }

    template <typename Expand>
    Result<StateGraph> build(Expand expand) {
        StateGraph graph;
        for (; !ahead_.empty(); ahead_.erase(ahead_.begin())) {
            if (node_count_ > state_limit)
                return fail(concat("the stack has more than ", state_limit, " states, too many to explore"));
            graph.nodes.resize(node_count_);
            for (const auto& [node, point] : ahead_.begin()->second.points) {
                graph.nodes[node] = expand(point);
                graph.forward_order.push_back(node);
            }
        }
        return graph;
    }

private:
    struct Layer {
        std::unordered_map<std::string, NodeIndex> known;
        std::vector<std::pair<NodeIndex, Point>> points;
    };

    std::map<RuleIndex, Layer> ahead_;
    NodeIndex node_count_ = 0;
};

// Runs an operation and its replay side by side, so that a rule's earlier result is at hand to choose its action.
class ReplayExplorer {
public:
    ReplayExplorer(const Stack& stack, bool jump_records, const Outcomes& earlier, Operation operation)
        : stack_(stack), keys_(stack, {}), jump_records_(jump_records), earlier_(earlier),
          earlier_operation_(operation == Operation::setcred ? Operation::authenticate : Operation::open_session) {}

    Result<StateGraph> explore() {
        node_for({start(stack_), start(stack_)});
        return builder_.build([&](const Pair& pair) { return expand(pair); });
    }

private:
    struct Pair {
        State first;
        State second;

        [[nodiscard]] RuleIndex position() const { return std::min(first.position, second.position); }
    };

    NodeIndex node_for(const Pair& pair) {
        return builder_.node_for(pair.position(), keys_.of(pair.first) + keys_.of(pair.second), pair);
    }

    Node expand(const Pair& pair) {
        Node node{.position = pair.position()};
        if (node.position == stack_.rules.size()) {
            node.is_success = result_of(pair.first) == Status::success && result_of(pair.second) == Status::success;
        } else if (pair.first.position != node.position) {
            add_replay_edges(node, pair, std::nullopt);
        } else {
            for (const ResultSet group : keys_.groups(node.position, earlier_[node.position])) {
                const Status earlier = group.typical(earlier_operation_);
                Pair next = pair;
                step(stack_, next.first, {earlier});
                if (pair.second.position == node.position)
                    add_replay_edges(node, next, earlier);
                else
                    node.edges.push_back({node_for(next), node.position, {}, earlier});
            }
        }
        return node;
    }

    void add_replay_edges(Node& node, const Pair& pair, std::optional<Status> earlier) {
        for (const ResultSet group : keys_.groups(node.position, ResultSet::any())) {
            const Status result = group.typical(earlier_operation_);
            Pair next = pair;
            const Effect effect = step(stack_, next.second, {result, earlier.value_or(result), jump_records_});
            node.edges.push_back({node_for(next), node.position, group, earlier, effect});
        }
    }

    const Stack& stack_;
    StateKeys keys_;
    bool jump_records_;
    const Outcomes& earlier_;
    Operation earlier_operation_;
    GraphBuilder<Pair> builder_;
};

} // namespace

StateKeys::StateKeys(const Stack& stack, ResultSet kept_apart)
    : stack_(stack), kept_apart_(kept_apart | ResultSet{Status::success}), end_of_resets_in_(stack.rules.size()) {
    for (RuleIndex index = 0; index < stack.rules.size(); ++index) {
        const Rule& rule = stack.rules[index];
        if (std::ranges::count(rule.statement->control.actions, Action::Kind::reset, &Action::kind) == 0) continue;
        end_of_resets_ = index + 1;
        if (rule.parent != no_rule) end_of_resets_in_[rule.parent] = index + 1;
    }
}

char StateKeys::letter_for(const StackVerdict& verdict) const {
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

Result<StateGraph> explore(const Stack& stack, bool jump_records) {
    const StateKeys keys(stack, {});
    std::vector<std::vector<ResultSet>> groups(stack.rules.size());
    GraphBuilder<State> builder;
    const auto node_for = [&](const State& state) { return builder.node_for(state.position, keys.of(state), state); };
    node_for(start(stack));
    return builder.build([&](const State& state) {
        const RuleIndex rule = state.position;
        if (is_finished(stack, state)) return Node{rule, result_of(state) == Status::success};
        if (groups[rule].empty()) groups[rule] = keys.groups(rule, ResultSet::any());
        Node node{rule};
        node.edges.reserve(groups[rule].size());
        for (const ResultSet group : groups[rule]) {
            const Status result = group.typical(Operation::authenticate);
            State next = state;
            const Effect effect = step(stack, next, {result, result, jump_records});
            node.edges.push_back({node_for(next), rule, group, std::nullopt, effect});
        }
        return node;
    });
}

Result<StateGraph> explore_replay(const Stack& stack, bool jump_records, const Outcomes& earlier, Operation operation) {
    return ReplayExplorer(stack, jump_records, earlier, operation).explore();
}

std::vector<bool> StateGraph::reachable_nodes(const Outcomes& allowed) const {
    std::vector<bool> is_reached(nodes.size());
    is_reached[0] = true;
    for (const NodeIndex index : forward_order)
        for (const Edge& edge : nodes[index].edges)
            if (is_reached[index] && edge.is_open(allowed)) is_reached[edge.to] = true;
    return is_reached;
}

std::vector<bool> StateGraph::live_nodes(const Outcomes& allowed) const {
    std::vector<bool> is_live = reachable_nodes(allowed);
    const auto leads_on = [&](const Edge& edge) { return is_live[edge.to] && edge.is_open(allowed); };
    std::for_each(forward_order.rbegin(), forward_order.rend(), [&](NodeIndex index) {
        if (!nodes[index].is_success && std::ranges::none_of(nodes[index].edges, leads_on)) is_live[index] = false;
    });
    return is_live;
}

std::vector<bool> StateGraph::rules_at(const std::vector<bool>& chosen, std::size_t rule_count) const {
    std::vector<bool> rules(rule_count);
    for (std::size_t index = 0; index < nodes.size(); ++index)
        if (chosen[index] && nodes[index].position < rule_count) rules[nodes[index].position] = true;
    return rules;
}

} // namespace gatehouse::analysis
