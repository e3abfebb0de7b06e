#include "findings.hpp"

#include "layout.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pamctl {
namespace {

constexpr std::size_t widest_excerpt = 160;
constexpr std::size_t most_services_named = 6;

// Tabs become single spaces, so that the caret lines up on any terminal.
std::string excerpt_part(std::string_view bytes) {
    std::string text(bytes);
    std::ranges::replace(text, '\t', ' ');
    return printable(text);
}

std::string excerpt_text(const analysis::Finding& finding, Style style) {
    const Diagnostic& found = finding.diagnostic;
    const std::string_view line = finding.line;
    if (line.empty()) return found.label.empty() ? "" : concat("  note: ", printable(found.label), '\n');
    const std::size_t start = std::min<std::size_t>(std::max(found.where.column, 1U) - 1, line.size());
    const std::size_t first = start < widest_excerpt ? 0 : start - widest_excerpt / 2;
    const std::string_view shown = line.substr(first, start - first + widest_excerpt);
    const std::string_view lead = first == 0 ? "    " : "... ";
    std::string text = concat(lead, excerpt_part(shown), first + shown.size() < line.size() ? " ..." : "", '\n');
    if (found.where.column == 0 && found.label.empty()) return text;

    const std::size_t indent = lead.size() + width_of(excerpt_part(line.substr(first, start - first)));
    const std::size_t width = width_of(excerpt_part(shown.substr(start - first, found.length)));
    const std::string caret = concat('^', std::string(std::max<std::size_t>(width, 1) - 1, '~'));
    return concat(text, std::string(indent, ' '),
                  styled(style, concat(caret, found.label.empty() ? "" : " ", printable(found.label))), '\n');
}

std::string affected_services(const std::vector<std::string>& services) {
    if (services.size() <= most_services_named) return join(services, ", ");
    return concat(join(std::span(services).first(most_services_named - 1), ", "), " and ",
                  services.size() - most_services_named + 1, " more");
}

std::string finding_text(const analysis::Finding& finding) {
    const Diagnostic& found = finding.diagnostic;
    const Style style = found.severity == Severity::error ? Style::bad : Style::caution;
    std::string text = concat(styled(Style::strong, printable(found.where.to_string()) + ':'), ' ',
                              styled(style, concat(analysis::severity_name(found.severity), '[', found.name, "]:")),
                              ' ', styled(Style::strong, printable(found.message)), '\n', excerpt_text(finding, style));
    const auto add = [&](Style heading_style, const char* heading, std::string_view words) {
        text += concat("  ", styled(heading_style, heading), ' ', printable(words), '\n');
    };
    for (const std::string& note : found.notes) add(Style::note, "note:", note);
    for (const Location& where : found.included_from) add(Style::note, "note:", "included from " + where.to_string());
    if (finding.services.size() > 1) add(Style::note, "note:", "affects " + affected_services(finding.services));
    if (!found.help.empty()) add(Style::good, "help:", found.help);
    return text + '\n';
}

} // namespace

std::string findings_text(const analysis::CheckReport& report) {
    std::string text;
    for (const analysis::Finding& finding : report.findings) text += finding_text(finding);
    return text;
}

std::string summary_text(const analysis::CheckReport& report) {
    const std::size_t errors = report.count(Severity::error);
    const std::size_t warnings = report.count(Severity::warning);
    const std::string counts = concat(count_of(errors, "error"), " and ", count_of(warnings, "warning"));
    std::string text;
    if (!report.unknown_modules.empty())
        text = concat(styled(Style::note, "note:"), " not in the catalogue, so taken to return anything: ",
                      printable(join(report.unknown_modules, ", ")), '\n');
    text += report.findings.empty() ? styled(Style::good, "No problems")
                                    : styled(errors > 0 ? Style::bad : Style::caution, counts);
    text += concat(" in ", count_of(report.services.size(), "service"));
    if (report.allowed > 0) text += concat("; comments allow ", count_of(report.allowed, "finding"));
    return text + ".\n";
}

} // namespace gatehouse::pamctl
