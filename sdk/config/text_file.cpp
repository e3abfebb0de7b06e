#include <gatehouse/text_file.hpp>

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse {
namespace {

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

struct Lookalike {
    std::string_view bytes;
    std::string_view name;
    std::string_view plain;
};

constexpr std::array<Lookalike, 12> lookalikes{{
    {"\u00a0", "a no-break space", " "},
    {"\u202f", "a no-break space", " "},
    {"\u200b", "a zero-width space", ""},
    {"\u3000", "a full-width space", " "},
    {"\u2018", "a typographic quote", "'"},
    {"\u2019", "a typographic quote", "'"},
    {"\u201c", "a typographic quote", "\""},
    {"\u201d", "a typographic quote", "\""},
    {"\u2013", "a typographic dash", "-"},
    {"\u2014", "a typographic dash", "-"},
    {byte_order_mark, "a byte-order mark", ""},
    {"\r", "a carriage return", " "},
}};

bool looks_like_utf16(std::string_view bytes) {
    if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) return true;
    if (bytes.size() < 4) return false;
    const auto is_nul = [&](std::size_t at) { return bytes[at] == '\0'; };
    return is_nul(0) == is_nul(2) && is_nul(1) == is_nul(3) && is_nul(0) != is_nul(1);
}

// In Latin-1 and Windows-1252 it is one byte, which UTF-8 never has after an ASCII character.
bool is_legacy_no_break_space(std::string_view text, std::size_t at) {
    return text[at] == '\xa0' && (at == 0 || static_cast<unsigned char>(text[at - 1]) < 0x80);
}

bool is_plain(std::string_view text) {
    return std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80 && byte != '\r'; });
}

std::string without_nul_bytes(std::string_view bytes) {
    std::string text(bytes);
    std::erase(text, '\0');
    return text;
}

// Without its NUL bytes, the ASCII of either width and either byte order is ASCII again.
void recover_wide_text(TextFile& file, std::string_view bytes) {
    file.damage = {.message = "the file is UTF-16 or UTF-32; save it as UTF-8", .where = {file.path, 1, 1}};
    const std::string narrow = without_nul_bytes(bytes);
    LineScanner scanner(std::string_view(narrow).substr(std::min(narrow.find_first_not_of("\xff\xfe"), narrow.size())));
    while (const auto text = scanner.next()) {
        file.lines.push_back({.number = scanner.number(), .is_damaged = true});
        file.recovered_lines.push_back({std::string(*text), scanner.number(), true});
    }
}

void cut_at_nul(TextFile& file, TextLine& line, std::string_view whole) {
    line.text = before(whole, '\0');
    line.is_damaged = true;
    file.recovered_lines.push_back({without_nul_bytes(whole), line.number, true});
    if (!file.damage)
        file.damage = {.message = "a NUL byte has no place in a text file",
                       .where = {file.path, line.number, static_cast<unsigned>(line.text.size()) + 1}};
}

TextFile decode(std::string path, std::string_view bytes, std::size_t longest_dropped_comment) {
    TextFile file{.path = std::move(path), .has_byte_order_mark = bytes.starts_with(byte_order_mark)};
    if (looks_like_utf16(bytes)) {
        recover_wide_text(file, bytes);
        return file;
    }
    const bool has_nul = bytes.find('\0') != std::string_view::npos;
    LineScanner scanner(bytes);
    while (const auto text = scanner.next()) {
        TextLine& line = file.lines.emplace_back();
        line.number = scanner.number();
        line.is_tidied = (line.number == 1 && file.has_byte_order_mark) || scanner.ending().starts_with("\r\r");
        if (has_nul && text->find('\0') != std::string_view::npos)
            cut_at_nul(file, line, *text);
        else if (text->size() > longest_dropped_comment || !text->starts_with('#'))
            line.text = *text;
        if (file.first_line_with_cr == 0 && scanner.ending().starts_with('\r'))
            file.first_line_with_cr = scanner.number();
        file.lacks_last_newline = !scanner.ending().ends_with('\n');
        if (line.number == 1) file.has_only_cr_line_ends = scanner.ending().ends_with('\r');
    }
    return file;
}

Result<TextFile> require_present(std::optional<TextFile> file, const std::string& path) {
    if (!file) return fail_code(ENOENT, concat("cannot open ", path));
    return std::move(*file);
}

} // namespace

Location TextFile::locate(const TextLine& line, std::string_view part) const {
    return {path, line.number, static_cast<unsigned>(part.data() - line.text.data()) + 1};
}

// A bare CR ends lines only in a file with no LF; elsewhere it could turn a comment's tail into a rule.
LineScanner::LineScanner(std::string_view bytes)
    : rest_(after_prefix(bytes, byte_order_mark).value_or(bytes)),
      line_end_(bytes.find('\n') == std::string_view::npos ? '\r' : '\n') {
    // After a crash, a file system may show the bytes that it had not yet written as zeros.
    const std::string_view written = rest_.substr(0, rest_.find_last_not_of('\0') + 1);
    if (written.empty() || written.ends_with(line_end_)) rest_ = written;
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

TextFile decode_config(std::string path, std::string_view bytes) {
    return decode(std::move(path), bytes, 0);
}

Result<std::optional<TextFile>> read_config_if_present(const std::string& path, const Root& root) {
    const auto bytes = TRY(read_if_present(path, root, long_file_limit));
    if (!bytes) return std::nullopt;
    return decode_config(path, *bytes);
}

Result<TextFile> read_config(const std::string& path, const Root& root) {
    return require_present(TRY(read_config_if_present(path, root)), path);
}

Result<TextFile> decode_text(std::string path, std::string_view bytes, std::size_t longest_dropped_comment) {
    TextFile file = decode(std::move(path), bytes, longest_dropped_comment);
    if (file.damage) return Failure(std::move(*file.damage));
    return file;
}

Result<std::optional<TextFile>> read_text_if_present(const std::string& path, const Root& root) {
    const auto bytes = TRY(read_if_present(path, root));
    if (!bytes) return std::nullopt;
    return TRY(decode_text(path, *bytes));
}

Result<TextFile> read_text(const std::string& path, const Root& root) {
    return require_present(TRY(read_text_if_present(path, root)), path);
}

std::optional<std::string_view> find_lookalike(std::string_view text) {
    if (is_plain(text)) return std::nullopt;
    for (const Lookalike& lookalike : lookalikes)
        if (text.find(lookalike.bytes) != std::string_view::npos) return lookalike.name;
    for (std::size_t at = 0; at < text.size(); ++at)
        if (is_legacy_no_break_space(text, at)) return "a no-break space";
    return std::nullopt;
}

std::string without_lookalikes(std::string_view text) {
    if (is_plain(text)) return std::string(text);
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto* const found = std::ranges::find_if(
            lookalikes, [&](const Lookalike& lookalike) { return text.substr(at).starts_with(lookalike.bytes); });
        if (found != lookalikes.end()) {
            plain += found->plain;
            at += found->bytes.size() - 1;
        } else {
            plain += is_legacy_no_break_space(text, at) ? ' ' : text[at];
        }
    }
    return plain;
}

Diagnostics encoding_differences(const TextFile& file) {
    Diagnostics found;
    const auto warn = [&](unsigned line, const char* message, const char* help) {
        found.push_back({.severity = Severity::warning,
                         .name = reads_differently,
                         .where = {file.path, line, 1},
                         .message = message,
                         .help = help});
    };
    if (file.damage) found.push_back(unreadable_file(file.path, *file.damage));
    if (file.has_byte_order_mark)
        warn(1, "Linux-PAM reads the byte-order mark as part of the first line; Gatehouse skips it",
             "save the file as UTF-8 without a byte-order mark");
    if (file.first_line_with_cr != 0)
        warn(file.first_line_with_cr, "Linux-PAM may read the carriage return as part of the line; Gatehouse does not",
             "save the file with LF line ends");
    return found;
}

} // namespace gatehouse
