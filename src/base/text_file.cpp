#include "base/text_file.hpp"

#include "base/strings.hpp"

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

Result<TextFile> decode_text(std::string path, std::string_view bytes) {
    if (looks_like_utf16(bytes))
        return fail_at({std::move(path), 1, 1}, "the file is UTF-16 or UTF-32; save it as UTF-8");
    TextFile file{.path = std::move(path), .has_byte_order_mark = bytes.starts_with(byte_order_mark)};
    if (file.has_byte_order_mark) bytes.remove_prefix(byte_order_mark.size());

    // A bare CR ends lines only in a file with no LF; elsewhere it could turn a comment's tail into a rule.
    const char line_end = bytes.find('\n') == std::string_view::npos ? '\r' : '\n';
    file.lacks_last_newline = !bytes.empty() && !bytes.ends_with(line_end);
    for (unsigned number = 1; !bytes.empty(); ++number) {
        const std::string_view raw = before(bytes, line_end);
        const std::string_view text = raw.substr(0, raw.find_last_not_of('\r') + 1);
        if (const std::size_t nul = text.find('\0'); nul != std::string_view::npos)
            return fail_at({file.path, number, static_cast<unsigned>(nul) + 1},
                           "a NUL byte has no place in a text file");
        if (file.first_line_with_cr == 0 && bytes.substr(text.size()).starts_with('\r'))
            file.first_line_with_cr = number;
        file.lines.push_back({std::string(text), number});
        bytes.remove_prefix(std::min(raw.size() + 1, bytes.size()));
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
    for (const auto& [bytes, name] : lookalikes)
        if (text.find(bytes) != std::string_view::npos) return name;
    if (has_legacy_no_break_space(text)) return "a no-break space";
    return std::nullopt;
}

} // namespace gatehouse
