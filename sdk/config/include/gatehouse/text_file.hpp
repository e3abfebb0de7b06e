// The one reader of configuration text. A byte-order mark, CRLF, a missing last newline and the NUL bytes that a crash
// leaves at the end read as a clean file does. Other NUL bytes, and UTF-16, are damage. All other bytes pass through.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/files.hpp>

namespace gatehouse {

/// The lines of some bytes, without copying them.
class LineScanner {
public:
    explicit LineScanner(std::string_view bytes);

    std::optional<std::string_view> next();
    // Of the line that next() gave last.
    [[nodiscard]] unsigned number() const { return number_; }
    [[nodiscard]] std::string_view ending() const { return ending_; }

private:
    std::string_view rest_;
    std::string_view ending_;
    char line_end_;
    unsigned number_ = 0;
};

struct TextLine {
    std::string text; ///< Without its line end.
    unsigned number = 0;
    bool is_damaged = false; ///< Then `text` is only what precedes its first NUL byte, and must grant nothing.
    bool is_tidied = false;  ///< It was saved with a byte-order mark before it, or more than one CR after it.
};

struct TextFile {
    std::string path;
    std::vector<TextLine> lines;

    /// The first damage, with its place.
    std::optional<Error> damage;
    /// The damaged lines as their writer probably meant them, in order. A refusal among them still counts.
    std::vector<TextLine> recovered_lines;

    // How it was saved. Linux-PAM reads such files differently, which pamctl reports.
    bool has_byte_order_mark = false;
    unsigned first_line_with_cr = 0;
    bool lacks_last_newline = false;
    bool has_only_cr_line_ends = false; ///< To Linux-PAM it is then one unfinished line.

    /// Where `part`, a view into the line's text, begins.
    [[nodiscard]] Location locate(const TextLine& line, std::string_view part) const;
    [[nodiscard]] Location locate(const TextLine& line) const { return {path, line.number}; }
};

// For a module's own files, where damage costs only the damaged lines. They may be of long_file_limit bytes.
TextFile decode_config(std::string path, std::string_view bytes);
Result<std::optional<TextFile>> read_config_if_present(const std::string& path, const Root& root = {});
/// Absence is the error ENOENT.
Result<TextFile> read_config(const std::string& path, const Root& root = {});

// For files that are of no use unless whole, where damage is an error. They may be of text_file_limit bytes.
/// A line that starts with '#' is left empty unless it is longer than `longest_dropped_comment`.
Result<TextFile> decode_text(std::string path, std::string_view bytes, std::size_t longest_dropped_comment = 0);
Result<std::optional<TextFile>> read_text_if_present(const std::string& path, const Root& root = {});
/// Absence is the error ENOENT.
Result<TextFile> read_text(const std::string& path, const Root& root = {});

/// Reports damage as "unreadable-file". Warns, as "reads-differently", of a byte-order mark and of CR line ends.
Diagnostics encoding_differences(const TextFile& file);

/// Names a character that word processors put in place of a plain one, such as "a no-break space", if there is one.
std::optional<std::string_view> find_lookalike(std::string_view text);
/// The text with the plain character in place of each of those.
std::string without_lookalikes(std::string_view text);

} // namespace gatehouse
