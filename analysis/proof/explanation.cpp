#include "explanation.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::analysis {
namespace {

constexpr std::size_t most_ways = 32;

using RuleSet = std::vector<RuleIndex>; // Sorted.

// Sets of which none contains another, smallest first.
class SmallestSets {
public:
    [[nodiscard]] const std::vector<RuleSet>& sets() const { return sets_; }

    // False if a set had to be left out.
    bool add(RuleSet set) {
        const auto contains = [](const RuleSet& large, const RuleSet& small) {
            return small.size() <= large.size() &&
                   std::includes(large.begin(), large.end(), small.begin(), small.end());
        };
        if (std::ranges::any_of(sets_, [&](const RuleSet& known) { return contains(set, known); })) return true;
        std::erase_if(sets_, [&](const RuleSet& known) { return contains(known, set); });
        const auto larger =
            std::ranges::find_if(sets_, [&](const RuleSet& known) { return known.size() > set.size(); });
        sets_.insert(larger, std::move(set));
        if (sets_.size() <= most_ways) return true;
        sets_.pop_back();
        return false;
    }

private:
    std::vector<RuleSet> sets_;
};

bool identifies(const Model& model, RuleIndex rule) {
    return model.operation == Operation::authenticate && model.role(rule) != Role::gate &&
           model.role(rule) != Role::helper;
}

bool needs_a_pass(const Model& model, const Edge& edge) {
    if (edge.results.empty()) return false;
    const Role role = model.role(edge.rule);
    if (identifies(model, edge.rule) && (role == Role::credential || role == Role::trust)) return edge.is_success();
    const ResultSet passing{Status::success, Status::ignore};
    return !(edge.results & passing).empty() && !(model.possible[edge.rule] - passing).empty();
}

// Rules that read the same in a list count as one member, the first of them.
std::vector<RuleIndex> first_of_each_label(const Model& model) {
    std::map<std::string, RuleIndex> firsts;
    std::vector<RuleIndex> members;
    for (RuleIndex rule = 0; rule < model.size(); ++rule)
        members.push_back(firsts.try_emplace(model.label(rule), rule).first->second);
    return members;
}

RuleSet with_member(RuleSet set, RuleIndex member) {
    const auto place = std::ranges::lower_bound(set, member);
    if (place == set.end() || *place != member) set.insert(place, member);
    return set;
}

} // namespace

WaysIn find_ways_in(const Model& model) {
    const std::vector<RuleIndex> members = first_of_each_label(model);
    const std::vector<bool> is_live = model.graph.live_nodes(model.possible);
    std::vector<SmallestSets> on_reaching(model.graph.nodes.size());
    SmallestSets on_success;
    WaysIn found;
    on_reaching[0].add({});
    for (const NodeIndex index : model.graph.forward_order) {
        const Node& node = model.graph.nodes[index];
        const SmallestSets reached = std::move(on_reaching[index]);
        for (const RuleSet& set : reached.sets()) {
            if (node.is_success) found.is_complete &= on_success.add(set);
            for (const Edge& edge : node.edges)
                if (is_live[edge.to] && edge.is_open(model.possible))
                    found.is_complete &= on_reaching[edge.to].add(
                        needs_a_pass(model, edge) ? with_member(set, members[edge.rule]) : set);
        }
    }
    for (const RuleSet& set : on_success.sets()) {
        WayIn& way = found.ways.emplace_back();
        for (const RuleIndex rule : set) (identifies(model, rule) ? way.checks : way.gates).push_back(rule);
    }
    return found;
}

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
