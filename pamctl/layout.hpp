// Lining text up in columns, and writing it out.
#pragma once

#include "style.hpp"

#include <optional>
#include <vector>

namespace gatehouse::pamctl {

/// In characters, taking the text as UTF-8.
std::size_t width_of(std::string_view text);

/// "1 rule", "2 rules".
std::string count_of(std::size_t count, std::string_view noun);

struct TableCell {
    std::string text; ///< It is made printable.
    std::optional<Style> style;
};
using TableRow = std::vector<TableCell>;

/// Indented by two spaces. A row's last cell is not padded, and a very wide cell does not widen its column.
std::string table_text(const std::vector<TableRow>& rows);

/// To standard output. main() reports a failure to write.
void write_out(std::string_view text);

} // namespace gatehouse::pamctl
