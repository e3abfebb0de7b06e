// What a parser or a check has to say about a place in a file.
#pragma once

#include <gatehouse/result.hpp>

#include <span>
#include <vector>

namespace gatehouse {

enum class Severity : std::uint8_t { warning, error };

struct Diagnostic {
    Severity severity = Severity::error;
    std::string name; ///< Stable, such as "jump-past-end".
    Location where;
    unsigned length = 1; ///< How many bytes from there it is about.
    std::string message;
    std::string label; ///< A few words to show under those bytes.
    std::string help;  ///< The remedy.
    std::vector<std::string> notes;
    std::vector<Location> included_from; ///< Innermost first.

    /// One line, for a log.
    [[nodiscard]] std::string to_string() const;
    [[nodiscard]] Failure to_failure() const {
        return fail_at(where, help.empty() ? message : concat(message, "; ", help));
    }
};
using Diagnostics = std::vector<Diagnostic>;

/// The name for well-formed input that Linux-PAM reads differently from us.
inline constexpr const char* reads_differently = "reads-differently";

/// An error from reading `path`, as the diagnostic "unreadable-file".
Diagnostic unreadable_file(const std::string& path, const Error& error);

/// The first error among them, as a failure.
Result<> require_no_errors(const Diagnostics& diagnostics);

/// The candidate that `word` is most likely a misspelling of.
std::optional<std::string_view> closest_word(std::string_view word, std::span<const std::string_view> candidates);

/// Help that offers the guess if there is one, and `otherwise` if not.
std::string suggest(std::optional<std::string_view> guess, std::string_view otherwise);

} // namespace gatehouse
