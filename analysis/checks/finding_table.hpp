// Every finding that `pamctl check` can report. The manual, SARIF and the comments that allow a finding read this.
#pragma once

#include <gatehouse/diagnostic.hpp>

namespace gatehouse::analysis {

struct FindingKind {
    std::string_view name;
    Severity usual_severity;  ///< One finding may have the other, by what a login would make of it.
    std::string_view meaning; ///< Plain text, but for `code`.
};

/// Null if there is none of that name.
const FindingKind* find_finding(std::string_view name);
/// The name that `word` is most likely a misspelling, or the telling part, of.
std::optional<std::string_view> closest_finding(std::string_view word);

} // namespace gatehouse::analysis
