// The reader of configuration text, and the "KEY value" files on top of it.
#include "fuzz.hpp"

#include <gatehouse/key_file.hpp>
#include <gatehouse/text.hpp>

#include <algorithm>

using namespace gatehouse;
using fuzz::require;

FUZZ_TARGET(bytes) {
    require(std::ranges::none_of(printable(bytes), [](unsigned char byte) { return byte < ' ' && byte != '\t'; }));
    const TextFile config = decode_config("file", bytes);
    require(
        std::cmp_equal(std::ranges::count(config.lines, true, &TextLine::is_damaged), config.recovered_lines.size()));
    for (const TextLine& line : config.recovered_lines) require(line.text.find('\0') == std::string::npos);
    const auto file = decode_text("file", bytes);
    require(file.has_value() == !config.damage);
    if (!file) {
        require(file.error().where.line > 0);
        return;
    }
    const TextFile lean = decode_text("file", bytes, 8).value();
    require(std::ranges::equal(lean.lines, file->lines, [](const TextLine& kept, const TextLine& whole) {
        return kept.text == (whole.text.starts_with('#') && whole.text.size() <= 8 ? "" : whole.text);
    }));
    unsigned number = 0;
    std::size_t position = 0;
    for (const TextLine& line : file->lines) {
        require(line.number == ++number);
        require(line.text.find_first_of(std::string_view("\n\0", 2)) == std::string::npos);
        require(!line.text.ends_with('\r'));
        // Lines are the input's own bytes, in order.
        position = bytes.find(line.text, position);
        require(position != std::string_view::npos);
        position += line.text.size();
        (void)find_lookalike(line.text);
    }
    const auto found = find_key(*file, "UMASK");
    const auto scanned = find_key_among("file", bytes, "UMASK");
    require(found.has_value() == scanned.has_value());
    if (found && scanned) {
        require(found->value == scanned->value && found->where == scanned->where);
        require(file->lines.at(found->where.line - 1).text.find(found->value) != std::string::npos);
        require(found->value.find('#') == std::string::npos);
    }
}
