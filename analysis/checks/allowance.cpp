#include "allowance.hpp"

#include "finding_table.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::analysis {
namespace {

// A comment like "# pamctl: VERB NAME, NAME -- a reason". Its parts are views into the line.
struct Directive {
    std::string_view verb;
    std::vector<std::string_view> names;
};

Directive directive_in(std::string_view line) {
    const std::size_t mark = line.find("pamctl:", line.find('#'));
    if (mark == std::string_view::npos) return {};
    const std::vector<std::string_view> words = split_words(line.substr(mark), " \t,:");
    const auto end = std::ranges::find(words, "--");
    if (end - words.begin() < 2) return {};
    return {words[1], {words.begin() + 2, end}};
}

bool comment_says(std::string_view line, std::string_view verb, std::string_view name) {
    const Directive directive = directive_in(line);
    return directive.verb == verb && std::ranges::find(directive.names, name) != directive.names.end();
}

// A reason that lacks its "--" does no harm, so it is not taken for a list of mistakes.
bool starts_reason(std::string_view line, std::string_view word) {
    const std::string_view lead = trim(line.substr(0, static_cast<std::size_t>(word.data() - line.data())));
    return !lead.ends_with(',') && trim(word, "-").find('-') == std::string_view::npos && !closest_finding(word);
}

void check_directive(const TextFile& file, const TextLine& line, Diagnostics& found) {
    const auto [verb, names] = directive_in(line.text);
    if (verb != "allow" && verb != "allow-file") return;
    const auto warn = [&](std::string_view part, std::string message, std::string help) {
        found.push_back({.severity = Severity::warning,
                         .name = "unknown-finding",
                         .where = file.locate(line, part),
                         .length = static_cast<unsigned>(part.size()),
                         .message = std::move(message),
                         .help = std::move(help)});
    };
    const char* const help = "write the name that 'pamctl check' shows in brackets, and put any reason after ' -- '";
    if (names.empty()) warn(verb, "this comment names no finding to allow", help);
    for (const std::string_view& name : names) {
        if (find_finding(name) != nullptr) continue;
        if (&name != &names.front() && starts_reason(line.text, name)) return;
        warn(name, concat("there is no finding ", quote(name), " to allow"), suggest(closest_finding(name), help));
    }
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

bool comments_allow(const TextFile& file, unsigned line, std::string_view name) {
    const auto allows_throughout = [&](const TextLine& any) { return comment_says(any.text, "allow-file", name); };
    return rule_allows(file, line, name) || std::ranges::any_of(file.lines, allows_throughout);
}

Diagnostics check_allowances(const TextFile& file) {
    Diagnostics found;
    for (const TextLine& line : file.lines) check_directive(file, line, found);
    return found;
}

} // namespace gatehouse::analysis
