// Only this file sees the JSON library, which is slow to compile.
#include "../checks/finding_table.hpp"
#include "engine.hpp"
#include "report.hpp"

#include <gatehouse/strings.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>

namespace gatehouse::analysis {
namespace {

using Json = nlohmann::ordered_json;

// Policies may be in any encoding, so bytes that are not UTF-8 become U+FFFD.
std::string json_text(const Json& value) {
    return value.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json json_of_finding(const Finding& finding) {
    const Diagnostic& found = finding.diagnostic;
    Json chain = Json::array();
    for (const Location& where : found.included_from) chain.push_back({{"file", where.file}, {"line", where.line}});
    return {{"name", found.name},           {"severity", severity_name(found.severity)},
            {"file", found.where.file},     {"line", found.where.line},
            {"column", found.where.column}, {"length", found.length},
            {"message", found.message},     {"label", found.label},
            {"help", found.help},           {"notes", found.notes},
            {"included_from", chain},       {"services", finding.services}};
}

std::string uri_of(std::string_view path) {
    constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~/";
    std::string uri = path.starts_with('/') ? "file://" : "";
    for (const char byte : path)
        uri += plain.find(byte) != std::string_view::npos ? concat(byte)
                                                          : printed("%%%02X", static_cast<unsigned char>(byte));
    return uri;
}

Json sarif_location(const Location& where, const Root& root) {
    Json place{{"artifactLocation", {{"uri", uri_of(root.directory() + where.file)}}}};
    if (where.line != 0) place["region"]["startLine"] = where.line;
    return {{"physicalLocation", place}};
}

// SARIF counts columns in characters, from 1.
std::size_t character_column(std::string_view line, std::size_t bytes) {
    const auto starts_character = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; };
    return static_cast<std::size_t>(std::ranges::count_if(line.substr(0, bytes), starts_character)) + 1;
}

Json sarif_rule(const std::string& name) {
    Json rule{{"id", name}};
    if (const FindingKind* kind = find_finding(name)) {
        rule["shortDescription"]["text"] = kind->meaning.substr(0, kind->meaning.find(". "));
        rule["fullDescription"]["text"] = kind->meaning;
        rule["defaultConfiguration"]["level"] = severity_name(kind->usual_severity);
    }
    return rule;
}

Json sarif_result(const Finding& finding, const Root& root) {
    const Diagnostic& found = finding.diagnostic;
    Json location = sarif_location(found.where, root);
    if (found.where.column != 0 && !finding.line.empty()) {
        Json& region = location["physicalLocation"]["region"];
        region["startColumn"] = character_column(finding.line, found.where.column - 1);
        region["endColumn"] = character_column(finding.line, found.where.column - 1 + found.length);
    }
    std::string text = concat(found.message, found.label.empty() ? "" : ": ", found.label);
    for (const std::string& note : found.notes) text += concat("\nnote: ", note);
    if (!found.help.empty()) text += concat("\nhelp: ", found.help);

    Json related = Json::array();
    for (const Location& where : found.included_from) {
        related.push_back(sarif_location(where, root));
        related.back()["id"] = related.size();
        related.back()["message"]["text"] = "included from here";
    }
    return {{"ruleId", found.name},
            {"level", severity_name(found.severity)},
            {"message", {{"text", text}}},
            {"locations", Json::array({location})},
            {"relatedLocations", related}};
}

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

std::string to_json(const CheckReport& report) {
    Json findings = Json::array();
    for (const Finding& finding : report.findings) findings.push_back(json_of_finding(finding));
    return json_text({{"services", report.services},
                      {"errors", report.count(Severity::error)},
                      {"warnings", report.count(Severity::warning)},
                      {"allowed", report.allowed},
                      {"unknown_modules", report.unknown_modules},
                      {"findings", findings}});
}

std::string to_sarif(const CheckReport& report, const Root& root) {
    Json rules = Json::array();
    Json results = Json::array();
    for (const Finding& finding : report.findings) {
        const Json rule = sarif_rule(finding.diagnostic.name);
        if (std::find(rules.begin(), rules.end(), rule) == rules.end()) rules.push_back(rule);
        results.push_back(sarif_result(finding, root));
    }
    const Json run{{"tool", {{"driver", {{"name", "pamctl"}, {"version", build::version}, {"rules", rules}}}}},
                   {"columnKind", "unicodeCodePoints"},
                   {"results", results}};
    return json_text({{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                      {"version", "2.1.0"},
                      {"runs", Json::array({run})}});
}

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
