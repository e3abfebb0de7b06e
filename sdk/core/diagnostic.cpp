#include <gatehouse/diagnostic.hpp>

#include <gatehouse/edit_distance.hpp>

namespace gatehouse {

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
