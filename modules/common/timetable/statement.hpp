// The text of one rule, without comments, put together from the lines that a backslash continues.
#pragma once

#include <gatehouse/text_file.hpp>

namespace gatehouse::timetable {

struct Statement {
    struct Line {
        std::size_t offset = 0; ///< Where it begins in `text`.
        unsigned number = 0;
    };

    std::string path;
    std::string text;
    std::vector<Line> lines;
    bool is_terminated = true; ///< By a line end or a comment.
    bool is_damaged = false;   ///< Then `text` is what could be recovered.

    /// Where `part`, a view into the text, begins.
    [[nodiscard]] Location locate(std::string_view part) const;
};

/// Blank ones are left out.
std::vector<Statement> statements_of(const TextFile& file);

} // namespace gatehouse::timetable
