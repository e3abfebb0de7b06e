#include "flow_chart.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse::analysis {
namespace {

constexpr std::size_t most_results_named = 3;

std::vector<std::string_view> names_in(ResultSet results) {
    std::vector<std::string_view> names;
    for (std::size_t code = 0; code < status_count; ++code)
        if (const auto status = static_cast<Status>(code); results.has(status)) names.emplace_back(name_of(status));
    return names;
}

std::string label_for(ResultSet results, ResultSet possible) {
    if (results == possible) return possible.is_single() ? "" : "any result";
    std::vector<std::string_view> names = names_in(results);
    if (names.size() <= most_results_named) return join(names, ", ");
    names = names_in(results & ResultSet{Status::success, Status::ignore});
    const bool has_every_failure = ((possible & ResultSet::failures()) - results).empty();
    names.emplace_back(has_every_failure ? "failure" : "other failure");
    return join(names, ", ");
}

class ChartMaker {
public:
    explicit ChartMaker(const Model& model)
        : model_(model), is_reached_(model.graph.reachable_nodes(model.possible)),
          is_live_(model.graph.live_nodes(model.possible)),
          chart_{&model, model.graph.rules_at(is_reached_, model.size()),
                 model.graph.rules_at(is_live_, model.size())} {}

    FlowChart make() && {
        chart_.arrows.push_back(arrow_to(no_rule, 0));
        std::map<std::tuple<RuleIndex, bool, Arrow::End, RuleIndex>, Arrow> merged;
        for (NodeIndex node = 0; node < model_.graph.nodes.size(); ++node) {
            for (const Edge& edge : model_.graph.nodes[node].edges) {
                const ResultSet results = edge.results & model_.possible[edge.rule];
                if (!is_reached_[node] || results.empty() || is_live_[node] != chart_.leads_in[edge.rule]) continue;
                const Arrow arrow = arrow_to(edge.rule, edge.to);
                Arrow& known =
                    merged.try_emplace({arrow.from, !arrow.leads_in, arrow.end, arrow.to}, arrow).first->second;
                known.results = known.results | results;
            }
        }
        for (auto& [key, arrow] : merged) {
            arrow.label = label_for(arrow.results, model_.possible[arrow.from]);
            chart_.arrows.push_back(std::move(arrow));
        }
        return std::move(chart_);
    }

private:
    [[nodiscard]] Arrow arrow_to(RuleIndex from, NodeIndex node) const {
        const RuleIndex position = model_.graph.nodes[node].position;
        const bool is_live = is_live_[node];
        if (position == model_.size())
            return {from, is_live ? Arrow::End::granted : Arrow::End::refused, no_rule, is_live};
        if (!is_live && chart_.leads_in[position]) return {from, Arrow::End::refused};
        return {from, Arrow::End::rule, position, is_live};
    }

    const Model& model_;
    std::vector<bool> is_reached_;
    std::vector<bool> is_live_;
    FlowChart chart_;
};

} // namespace

FlowChart chart_of(const Model& model) {
    return ChartMaker(model).make();
}

} // namespace gatehouse::analysis
