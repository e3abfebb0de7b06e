// A check's findings as JSON and as SARIF.
#include "analysis/checks/finding_table.hpp"
#include "analysis/report/json.hpp"
#include "analysis/report/json_text.hpp"
#include "base/strings.hpp"

#include <algorithm>

namespace gatehouse::analysis {
namespace {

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

} // namespace gatehouse::analysis
