// From lines to fields: comments, continuations and brackets.
#pragma once

#include <gatehouse/text_file.hpp>

namespace gatehouse {

/// Where a field was written, brackets included. One that is continued is measured to the end of its first line.
struct Span {
    unsigned line = 0;
    unsigned column = 0;
    unsigned length = 0;
};

struct Field {
    std::string text; ///< Without its brackets.
    Span span;
    bool is_bracketed = false;
    bool is_unclosed = false;
};

/// The fields of one rule, over however many lines it takes. There is at least one.
struct FieldList {
    std::vector<Field> fields;
    unsigned last_line = 0;
    std::size_t size = 0;       ///< In bytes, once joined.
    bool is_unfinished = false; ///< The file ended after a backslash.
};

std::vector<FieldList> split_into_fields(const TextFile& file);

} // namespace gatehouse
