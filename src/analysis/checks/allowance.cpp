#include "analysis/checks/allowance.hpp"

#include "base/strings.hpp"

#include <algorithm>

namespace gatehouse::analysis {
namespace {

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

bool comments_allow(const TextFile& file, unsigned line, std::string_view name) {
    const auto allows_throughout = [&](const TextLine& any) { return comment_says(any.text, "allow-file", name); };
    return rule_allows(file, line, name) || std::ranges::any_of(file.lines, allows_throughout);
}

} // namespace gatehouse::analysis
