#include "lines.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse::pam_env {
namespace {

constexpr std::size_t longest_line_for_linux_pam = 8190;

Diagnostic long_line(Location where) {
    return {.severity = Severity::warning,
            .name = reads_differently,
            .where = std::move(where),
            .message = "Linux-PAM stops reading the file at a line this long; Gatehouse reads it whole",
            .help = concat("keep the line to ", longest_line_for_linux_pam, " bytes")};
}

Diagnostic cut_value(Location where) {
    return {.severity = Severity::warning,
            .name = "value-cut-at-hash",
            .where = std::move(where),
            .message = "'#' starts a comment even inside a value or quotes, so the value ends here",
            .help = "a value cannot hold '#'; set this variable from a shell profile"};
}

bool ends_inside_value(std::string_view text) {
    const bool is_quoted = split(text, '"').size() % 2 == 0 || split(text, '\'').size() % 2 == 0;
    return is_quoted || blanks.find(text.back()) == std::string_view::npos;
}

} // namespace

Diagnostic JoinedLine::finding(Severity severity, const char* name, std::string_view part, std::string message,
                               std::string help) const {
    Diagnostic found{
        .severity = severity, .name = name, .where = start, .message = std::move(message), .help = std::move(help)};
    if (const auto offset = static_cast<std::size_t>(part.data() - text.data()); offset < first_length) {
        found.where.column = static_cast<unsigned>(offset + 1);
        found.length = static_cast<unsigned>(std::max<std::size_t>(1, std::min(part.size(), first_length - offset)));
    }
    return found;
}

Diagnostic JoinedLine::ignored(std::string_view part, std::string_view reason, std::string help) const {
    if (const auto lookalike = find_lookalike(text)) help = concat("the line holds ", *lookalike, "; retype it");
    return finding(Severity::error, "ignored-line", part, concat("this line is ignored: ", reason), std::move(help));
}

std::vector<JoinedLine> join_lines(const TextFile& file, Diagnostics& advice) {
    std::vector<JoinedLine> joined;
    for (const TextLine& line : file.lines) {
        const bool continues = !joined.empty() && joined.back().is_unfinished;
        if (line.is_damaged) {
            if (continues) joined.pop_back();
            continue;
        }
        if (line.text.size() + (continues ? joined.back().text.size() : 0) > longest_line_for_linux_pam)
            advice.push_back(long_line(file.locate(line)));
        std::string_view text = before(line.text, '#');
        if (trim(text).empty()) continue;

        const bool has_comment = text.size() < line.text.size();
        if (has_comment && ends_inside_value(text))
            advice.push_back(cut_value(file.locate(line, text.substr(text.size()))));
        const bool is_unfinished = !has_comment && trim(text).ends_with('\\');
        if (is_unfinished) text = text.substr(0, text.rfind('\\'));
        if (!continues) joined.push_back({.start = file.locate(line, text), .first_length = text.size()});
        joined.back().text += text;
        joined.back().is_unfinished = is_unfinished;
    }
    if (!joined.empty() && joined.back().text.empty()) joined.pop_back();
    return joined;
}

} // namespace gatehouse::pam_env
