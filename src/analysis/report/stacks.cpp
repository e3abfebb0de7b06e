// Explanations, proofs, differences and charts as JSON.
#include "analysis/report/json.hpp"
#include "analysis/report/json_text.hpp"
#include "stack/remark.hpp"

#include <algorithm>

namespace gatehouse::analysis {
namespace {

// Rules are numbered from 1, as `pamctl explain` shows them.
Json json_of_rule(const Model& model, RuleIndex rule) {
    const Statement& statement = model.statement(rule);
    Json arguments = Json::array();
    for (const Field& argument : statement.arguments) arguments.push_back(argument.text);
    return {{"rule", rule + 1},
            {"file", statement.file->text.path},
            {"line", statement.start.line},
            {"control", written_form(statement.control_field)},
            {model.is_module(rule) ? "module" : "include", statement.target.text},
            {"arguments", arguments}};
}

Json json_of_trace(const Model& model, const Trace& trace) {
    Json steps = Json::array();
    for (const TraceStep& taken : trace.steps) {
        Json step = json_of_rule(model, taken.rule);
        step["result"] = name_of(taken.result());
        step["action"] = taken.effect.action.to_string();
        step["stops"] = taken.effect.stopped;
        step["remark"] = remark_on(taken.answer, taken.effect);
        steps.push_back(std::move(step));
    }
    return {{"steps", steps}, {"result", name_of(trace.result)}, {"unknown_modules", unknown_modules_in(model, trace)}};
}

Json json_of_scenario(const Model& model, const std::optional<Scenario>& scenario) {
    if (!scenario) return nullptr;
    Json value = json_of_trace(model, *scenario);
    if (scenario->earlier) value["earlier"] = json_of_trace(*model.earlier, *scenario->earlier);
    return value;
}

Json json_of_jumps(const Model& model, RuleIndex rule) {
    Json jumps = Json::array();
    for (const auto& [results, target] : jumps_of(model, rule)) {
        Json to = "past the end";
        if (target) to = *target == model.stack->end_of_level(rule) ? Json("end") : Json(*target + 1);
        jumps.push_back({{"when", results}, {"to", to}});
    }
    return jumps;
}

Json json_of_rules(const Model& model) {
    Json rules = Json::array();
    for (RuleIndex rule = 0; rule < model.size(); ++rule) {
        Json value = json_of_rule(model, rule);
        value["depth"] = model.stack->rules[rule].depth;
        if (model.is_module(rule)) value["role"] = role_names[index_of(model.role(rule))];
        value["jumps"] = json_of_jumps(model, rule);
        rules.push_back(std::move(value));
    }
    return rules;
}

Json json_of_explanation(const Explanation& explanation) {
    const Model& model = *explanation.model;
    const auto labels = [&](const std::vector<RuleIndex>& rules) {
        Json names = Json::array();
        for (const RuleIndex rule : rules) names.push_back(model.label(rule));
        return names;
    };
    Json ways = Json::array();
    for (const WayIn& way : explanation.ways_in.ways)
        ways.push_back({{"checks", labels(way.checks)}, {"gates", labels(way.gates)}});
    return {{"type", stack_name(model.operation)},
            {"from_other", model.stack->is_from_other},
            {"rules", json_of_rules(model)},
            {"ways_in", ways},
            {"ways_in_complete", explanation.ways_in.is_complete},
            {"unknown_modules", model.unknown_modules()},
            {"scenario", json_of_scenario(model, explanation.scenario)}};
}

} // namespace

std::string to_json(const std::string& service, std::span<const Explanation> explanations) {
    Json stacks = Json::array();
    for (const Explanation& explanation : explanations) stacks.push_back(json_of_explanation(explanation));
    return json_text({{"service", service}, {"stacks", stacks}});
}

std::string to_json(const std::string& service, const Model& model, std::span<const Judgement> judgements) {
    Json claims = Json::array();
    for (const Judgement& judgement : judgements)
        claims.push_back({{"claim", judgement.claim},
                          {"holds", judgement.holds},
                          {"scenario", json_of_scenario(model, judgement.scenario)},
                          {"notes", judgement.notes},
                          {"help", judgement.help}});
    return json_text({{"service", service},
                      {"type", stack_name(model.operation)},
                      {"from_other", model.stack->is_from_other},
                      {"holds", std::ranges::all_of(judgements, &Judgement::holds)},
                      {"unknown_modules", model.unknown_modules()},
                      {"claims", claims}});
}

std::string to_json(const DiffReport& report) {
    constexpr std::array kinds{"now-granted", "now-refused", "other-result"};
    Json differences = Json::array();
    for (const StackDifference& found : report.differences)
        differences.push_back({{"services", found.services},
                               {"type", stack_name(found.old_model->operation)},
                               {"kind", kinds[index_of(found.difference.kind)]},
                               {"old", json_of_trace(*found.old_model, found.difference.old_run)},
                               {"new", json_of_trace(*found.new_model, found.difference.new_run)},
                               {"notes", found.notes}});
    return json_text({{"services", report.services},
                      {"alike", report.differences.empty()},
                      {"unknown_modules", report.unknown_modules},
                      {"differences", differences}});
}

std::string to_json(const std::string& service, const FlowChart& chart) {
    Json rules = json_of_rules(*chart.model);
    for (RuleIndex rule = 0; rule < chart.model->size(); ++rule) {
        rules[rule]["runs"] = chart.runs[rule];
        rules[rule]["leads_in"] = chart.leads_in[rule];
    }
    Json arrows = Json::array();
    for (const Arrow& arrow : chart.arrows) {
        const char* verdict = arrow.end == Arrow::End::granted ? "granted" : "refused";
        arrows.push_back({{"from", arrow.from == no_rule ? Json("start") : Json(arrow.from + 1)},
                          {"to", arrow.end == Arrow::End::rule ? Json(arrow.to + 1) : Json(verdict)},
                          {"label", arrow.label},
                          {"leads_in", arrow.leads_in}});
    }
    return json_text(
        {{"service", service}, {"type", stack_name(chart.model->operation)}, {"rules", rules}, {"arrows", arrows}});
}

} // namespace gatehouse::analysis
