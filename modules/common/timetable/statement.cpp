#include "statement.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::timetable {

Location Statement::locate(std::string_view part) const {
    const auto offset = static_cast<std::size_t>(part.data() - text.data());
    const Line& line = *std::prev(std::ranges::upper_bound(lines, offset, {}, &Line::offset));
    return {path, line.number, static_cast<unsigned>(offset - line.offset) + 1};
}

std::vector<Statement> statements_of(const TextFile& file) {
    std::vector<Statement> statements;
    Statement next{.path = file.path};
    auto recovered = file.recovered_lines.begin();
    for (const TextLine& stored : file.lines) {
        const TextLine& line = stored.is_damaged ? *recovered++ : stored;
        next.is_damaged = next.is_damaged || line.is_damaged;
        const std::string_view text = before(line.text, '#');
        const bool has_comment = text.size() < line.text.size();
        const bool continues = !has_comment && text.ends_with('\\');
        const bool is_last = &stored == &file.lines.back();
        next.lines.push_back({next.text.size(), line.number});
        next.text += text.substr(0, text.size() - (continues ? 1 : 0));
        if (continues && !is_last) continue;
        next.is_terminated = !is_last || has_comment || (!continues && !file.lacks_last_newline);
        if (!trim(next.text).empty()) statements.push_back(std::move(next));
        next = {.path = file.path};
    }
    return statements;
}

} // namespace gatehouse::timetable
