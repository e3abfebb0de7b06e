#include "fields.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse {
namespace {

// Physical lines joined into one, remembering where each began.
class JoinedLine {
public:
    [[nodiscard]] bool empty() const { return parts_.empty(); }

    void append(std::string_view text, unsigned line) {
        parts_.push_back({text_.size(), text_.size() + text.size(), line});
        text_ += text;
    }
    void continue_on_next_line() { text_ += ' '; }

    [[nodiscard]] FieldList split() const {
        FieldList list{.last_line = parts_.back().line, .size = text_.size()};
        for (std::size_t at = text_.find_first_not_of(blanks); at != std::string::npos;) {
            Field& field = list.fields.emplace_back();
            const std::size_t end = text_[at] == '[' ? read_bracketed(at, field) : read_plain(at, field);
            field.span = span_of(at, end);
            at = text_.find_first_not_of(blanks, end);
        }
        return list;
    }

private:
    struct Part {
        std::size_t start;
        std::size_t end;
        unsigned line;
    };

    std::size_t read_plain(std::size_t at, Field& field) const {
        field.text = text_.substr(at, text_.find_first_of(blanks, at) - at);
        return at + field.text.size();
    }

    std::size_t read_bracketed(std::size_t at, Field& field) const {
        field.is_bracketed = true;
        for (++at; at < text_.size() && text_[at] != ']'; ++at) {
            if (text_.compare(at, 2, "\\]") == 0) ++at;
            field.text += text_[at];
        }
        field.is_unclosed = at == text_.size();
        return field.is_unclosed ? at : at + 1;
    }

    [[nodiscard]] Span span_of(std::size_t start, std::size_t end) const {
        const Part& part = *(std::ranges::upper_bound(parts_, start, {}, &Part::start) - 1);
        return {part.line, static_cast<unsigned>(start - part.start) + 1,
                static_cast<unsigned>(std::min(end, part.end) - start)};
    }

    std::string text_;
    std::vector<Part> parts_;
};

} // namespace

std::vector<FieldList> split_into_fields(const TextFile& file) {
    std::vector<FieldList> lists;
    JoinedLine joined;
    const auto finish = [&](bool is_unfinished) {
        FieldList list = std::exchange(joined, {}).split();
        list.is_unfinished = is_unfinished;
        if (!list.fields.empty()) lists.push_back(std::move(list));
    };
    for (const TextLine& line : file.lines) {
        // Blank lines and comments do not end a continuation; a comment after some text does.
        const std::string_view text = before(line.text, '#');
        const std::size_t last = text.find_last_not_of(blanks);
        if (last == std::string_view::npos) continue;
        const bool continues = text[last] == '\\' && text.size() == line.text.size();
        joined.append(continues ? text.substr(0, last) : text, line.number);
        if (continues)
            joined.continue_on_next_line();
        else
            finish(false);
    }
    if (!joined.empty()) finish(true);
    return lists;
}

} // namespace gatehouse
