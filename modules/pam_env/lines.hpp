// The lines of both file forms, without comments and with continuations joined.
#pragma once

#include "settings.hpp"

namespace gatehouse::pam_env {

struct JoinedLine {
    std::string text;
    Location start;
    std::size_t first_length = 0; ///< How much of the text comes from its first line.
    bool is_unfinished = false;   ///< The file ended after a backslash.

    /// A finding about `part`, a view into the text.
    [[nodiscard]] Diagnostic finding(Severity severity, const char* name, std::string_view part, std::string message,
                                     std::string help) const;
    /// The error for a line that has no effect. A character that only looks plain is named in the help.
    [[nodiscard]] Diagnostic ignored(std::string_view part, std::string_view reason, std::string help) const;
};

/// A damaged line is left out, with the lines that it continues.
std::vector<JoinedLine> join_lines(const TextFile& file, Diagnostics& advice);

} // namespace gatehouse::pam_env
