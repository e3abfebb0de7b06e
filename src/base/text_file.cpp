#include "base/text_file.hpp"

#include "base/strings.hpp"

#include <algorithm>
#include <array>

namespace gatehouse {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

struct Lookalike {
    std::string_view bytes;
    std::string_view name;
};

constexpr std::array<Lookalike, 12> lookalikes{{
    {"\u00a0", "a no-break space"},
    {"\u202f", "a no-break space"},
    {"\u200b", "a zero-width space"},
    {"\u3000", "a full-width space"},
    {"\u2018", "a typographic quote"},
    {"\u2019", "a typographic quote"},
    {"\u201c", "a typographic quote"},
    {"\u201d", "a typographic quote"},
    {"\u2013", "a typographic dash"},
    {"\u2014", "a typographic dash"},
    {byte_order_mark, "a byte-order mark"},
    {"\r", "a carriage return"},
}};

bool looks_like_utf16(std::string_view bytes) {
    if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) return true;
    if (bytes.size() < 4) return false;
    const auto is_nul = [&](std::size_t at) { return bytes[at] == '\0'; };
    return is_nul(0) == is_nul(2) && is_nul(1) == is_nul(3) && is_nul(0) != is_nul(1);
}

// In Latin-1 and Windows-1252 it is one byte, which UTF-8 never has after an ASCII character.
bool has_legacy_no_break_space(std::string_view text) {
    const std::size_t at = text.find('\xa0');
    return at != std::string_view::npos && (at == 0 || static_cast<unsigned char>(text[at - 1]) < 0x80);
}

} // namespace

Location TextFile::locate(const TextLine& line, std::string_view part) const {
    return {path, line.number, static_cast<unsigned>(part.data() - line.text.data()) + 1};
}

// A bare CR ends lines only in a file with no LF; elsewhere it could turn a comment's tail into a rule.
LineScanner::LineScanner(std::string_view bytes)
    : rest_(after_prefix(bytes, byte_order_mark).value_or(bytes)),
      line_end_(bytes.find('\n') == std::string_view::npos ? '\r' : '\n') {}

Result<LineScanner> LineScanner::over(const std::string& path, std::string_view bytes) {
    if (looks_like_utf16(bytes)) return fail_at({path, 1, 1}, "the file is UTF-16 or UTF-32; save it as UTF-8");
    if (bytes.find('\0') == std::string_view::npos) return LineScanner(bytes);
    LineScanner scanner(bytes);
    std::size_t nul = std::string_view::npos;
    while (nul == std::string_view::npos) nul = scanner.next()->find('\0');
    return fail_at({path, scanner.number(), static_cast<unsigned>(nul) + 1}, "a NUL byte has no place in a text file");
}

std::optional<std::string_view> LineScanner::next() {
    if (rest_.empty()) return std::nullopt;
    std::string_view text = before(rest_, line_end_);
    const std::size_t size = text.size();
    while (text.ends_with('\r')) text.remove_suffix(1);
    ending_ = rest_.substr(text.size(), size - text.size() + 1);
    rest_.remove_prefix(text.size() + ending_.size());
    ++number_;
    return text;
}

Result<TextFile> decode_text(std::string path, std::string_view bytes, std::size_t longest_dropped_comment) {
    LineScanner scanner = TRY(LineScanner::over(path, bytes));
    TextFile file{.path = std::move(path), .has_byte_order_mark = bytes.starts_with(byte_order_mark)};
    while (const auto text = scanner.next()) {
        TextLine& line = file.lines.emplace_back();
        line.number = scanner.number();
        if (text->size() > longest_dropped_comment || !text->starts_with('#')) line.text = *text;
        if (file.first_line_with_cr == 0 && scanner.ending().starts_with('\r'))
            file.first_line_with_cr = scanner.number();
        file.lacks_last_newline = scanner.ending().empty();
    }
    return file;
}

Result<std::optional<TextFile>> read_text_if_present(const std::string& path, const Root& root) {
    const auto bytes = TRY(read_if_present(path, root));
    if (!bytes) return std::nullopt;
    return TRY(decode_text(path, *bytes));
}

Result<TextFile> read_text(const std::string& path, const Root& root) {
    auto file = TRY(read_text_if_present(path, root));
    if (!file) return fail_code(ENOENT, concat("cannot open ", path));
    return std::move(*file);
}

std::optional<std::string_view> find_lookalike(std::string_view text) {
    if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80 && byte != '\r'; })) return std::nullopt;
    for (const auto& [bytes, name] : lookalikes)
        if (text.find(bytes) != std::string_view::npos) return name;
    if (has_legacy_no_break_space(text)) return "a no-break space";
    return std::nullopt;
}

} // namespace gatehouse
