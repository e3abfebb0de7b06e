#include "base/diagnostic.hpp"

#include <algorithm>
#include <numeric>

namespace gatehouse {
namespace {

// Insertions, deletions and replacements that turn one word into the other.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t at = 1; at < row.size(); ++at) {
            const std::size_t replaced = diagonal + (letter == to[at - 1] ? 0 : 1);
            diagonal = std::exchange(row[at], std::min({replaced, row[at] + 1, row[at - 1] + 1}));
        }
    }
    return row.back();
}

} // namespace

std::string Diagnostic::to_string() const {
    return to_failure().value().to_string();
}

Diagnostic unreadable_file(const std::string& path, const Error& error) {
    return {.name = "unreadable-file",
            .where = error.where.file.empty() ? Location{path} : error.where,
            .message = error.message};
}

Result<> require_no_errors(const Diagnostics& diagnostics) {
    for (const Diagnostic& diagnostic : diagnostics)
        if (diagnostic.severity == Severity::error) return diagnostic.to_failure();
    return {};
}

std::optional<std::string_view> closest_word(std::string_view word, std::span<const std::string_view> candidates) {
    std::optional<std::string_view> closest;
    std::size_t to_beat = word.size() < 4 ? 2 : 3;
    for (const std::string_view candidate : candidates) {
        if (word.size() >= candidate.size() + to_beat) continue;
        if (const std::size_t distance = edit_distance(word, candidate); distance < to_beat) {
            closest = candidate;
            to_beat = distance;
        }
    }
    return closest;
}

std::string suggest(std::optional<std::string_view> guess, std::string_view otherwise) {
    return guess ? concat("did you mean ", quote(*guess), '?') : std::string(otherwise);
}

} // namespace gatehouse
