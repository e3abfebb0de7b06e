#include "analysis/checks/collector.hpp"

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

// Whether the line has a comment like "# pamctl: VERB NAME, NAME -- a reason".
bool comment_says(std::string_view line, std::string_view verb, std::string_view name) {
    const std::size_t mark = line.find("pamctl:", line.find('#'));
    if (mark == std::string_view::npos) return false;
    const std::vector<std::string_view> words = split_words(line.substr(mark), " \t,:");
    const auto end = std::ranges::find(words, "--");
    return end - words.begin() > 2 && words[1] == verb && std::find(words.begin() + 2, end, name) != end;
}

// On any line of the rule, or among the comments just above it.
bool rule_allows(const TextFile& file, unsigned line, std::string_view name) {
    if (line == 0 || line > file.lines.size()) return false;
    const auto text = [&](std::size_t index) { return trim(file.lines[index].text); };
    const auto continues = [&](std::size_t index) { return text(index).ends_with('\\'); };
    std::size_t first = line - 1;
    std::size_t last = first;
    while (first > 0 && (continues(first - 1) || text(first - 1).starts_with('#'))) --first;
    while (last + 1 < file.lines.size() && continues(last)) ++last;
    for (; first <= last; ++first)
        if (comment_says(text(first), "allow", name)) return true;
    return false;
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
        if (file == nullptr) return false;
        return rule_allows(*file, where.line, diagnostic.name) ||
               std::ranges::any_of(file->lines, [&](const TextLine& line) {
                   return comment_says(line.text, "allow-file", diagnostic.name);
               });
    };
    return allows(diagnostic.where) || std::ranges::any_of(diagnostic.included_from, allows);
}

} // namespace gatehouse::analysis
