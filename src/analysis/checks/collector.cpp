#include "analysis/checks/collector.hpp"

#include "analysis/checks/allowance.hpp"
#include "base/strings.hpp"

#include <algorithm>

namespace gatehouse::analysis {
namespace {

std::string identity_of(const Diagnostic& diagnostic) {
    if (diagnostic.name != "include-cycle")
        return concat(diagnostic.where.to_string(), '\n', diagnostic.name, '\n', diagnostic.message);
    // Each file of a cycle meets it at another line, and names the same files in another order.
    const std::vector<std::string_view> words = split_words(diagnostic.message);
    return join(std::set(words.begin(), words.end()), " ");
}

} // namespace

void Collector::add(const std::string& service, const Diagnostics& diagnostics) {
    for (const Diagnostic& diagnostic : diagnostics) {
        if (is_allowed(diagnostic)) {
            allowed_.insert(identity_of(diagnostic));
            continue;
        }
        const auto [entry, is_new] = findings_.try_emplace(identity_of(diagnostic));
        Finding& finding = entry->second;
        if (is_new || diagnostic.severity > finding.diagnostic.severity) finding.diagnostic = diagnostic;
        if (finding.services.empty() || finding.services.back() != service) finding.services.push_back(service);
    }
}

Diagnostics Collector::mistaken_allowances(const std::string& path) {
    const TextFile* file = text_of(path);
    return file != nullptr ? check_allowances(*file) : Diagnostics();
}

CheckReport Collector::finish() && {
    CheckReport report{.allowed = allowed_.size()};
    for (auto& [identity, finding] : findings_) {
        const Location& where = finding.diagnostic.where;
        const TextFile* file = where.line == 0 ? nullptr : text_of(where.file);
        if (file != nullptr && where.line <= file->lines.size()) finding.line = file->lines[where.line - 1].text;
        report.findings.push_back(std::move(finding));
    }
    const auto place = [](const Finding& finding) {
        const Diagnostic& found = finding.diagnostic;
        return std::tie(found.where.file, found.where.line, found.where.column, found.name, found.message);
    };
    std::sort(report.findings.begin(), report.findings.end(),
              [&](const Finding& left, const Finding& right) { return place(left) < place(right); });
    return report;
}

const TextFile* Collector::text_of(const std::string& path) {
    const auto [entry, is_new] = texts_.try_emplace(path);
    if (is_new)
        if (auto file = read_text(path, root_)) entry->second = std::move(*file);
    return entry->second ? &*entry->second : nullptr;
}

bool Collector::is_allowed(const Diagnostic& diagnostic) {
    // A stack that cannot be parsed refuses everyone and hides every other finding.
    if (diagnostic.name == "syntax") return false;
    const auto allows = [&](const Location& where) {
        const TextFile* file = text_of(where.file);
        return file != nullptr && comments_allow(*file, where.line, diagnostic.name);
    };
    return allows(diagnostic.where) || std::ranges::any_of(diagnostic.included_from, allows);
}

} // namespace gatehouse::analysis
