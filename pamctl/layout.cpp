#include "layout.hpp"

#include <gatehouse/text.hpp>

#include <algorithm>
#include <cstdio>
#include <utility>

namespace gatehouse::pamctl {
namespace {

constexpr std::size_t widest_table_column = 48;

} // namespace

std::size_t width_of(std::string_view text) {
    const auto starts_character = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; };
    return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

std::string count_of(std::size_t count, std::string_view noun) {
    return concat(count, ' ', noun, count == 1 ? "" : "s");
}

std::string table_text(const std::vector<TableRow>& rows) {
    std::vector<std::size_t> widths;
    for (const TableRow& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column + 1 < row.size(); ++column)
            if (const std::size_t width = width_of(printable(row[column].text)); width <= widest_table_column)
                widths[column] = std::max(widths[column], width);
    }
    std::string text;
    for (const TableRow& row : rows) {
        std::size_t gap = 2;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string cell = printable(row[column].text);
            if (!cell.empty())
                text += std::string(std::exchange(gap, 0), ' ') +
                        (row[column].style ? styled(*row[column].style, cell) : cell);
            gap += 2 + widths[column] - std::min(widths[column], width_of(cell));
        }
        text += '\n';
    }
    return text;
}

void write_out(std::string_view text) {
    (void)std::fwrite(text.data(), 1, text.size(), stdout);
}

} // namespace gatehouse::pamctl
