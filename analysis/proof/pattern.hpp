// How the command line names rules, and fixes their results.
#pragma once

#include "engine.hpp"

namespace gatehouse::analysis {

struct Model;

/// "pam_unix.so", "pam_unix" or "unix"; the same followed by arguments that the rule must have; or "FILE:LINE".
class RulePattern {
public:
    static Result<RulePattern> parse(std::string_view text);

    [[nodiscard]] const std::string& text() const { return text_; }
    /// For each rule of the stack.
    [[nodiscard]] std::vector<bool> matches(const Model& model) const;
    /// Says that no rule matches, and what may have been meant.
    [[nodiscard]] std::string mismatch(const Model& model) const;

private:
    [[nodiscard]] bool matches_rule(const Model& model, RuleIndex rule) const;

    std::string text_;
    std::string name_; ///< Of the module, or of the file if there is a line.
    std::vector<std::string> arguments_;
    std::optional<unsigned> line_;
};

/// "PATTERN=RESULT".
struct Assumption {
    RulePattern pattern;
    Status result;

    static Result<std::vector<Assumption>> parse_all(std::span<const std::string> texts);
};

/// Makes the assumed results the only possible ones, and tells which rules that was.
std::vector<bool> assume(Model& model, std::span<const Assumption> assumptions);
/// An assumption that names no rule is a mistake.
Result<> require_matches(const Model& model, std::span<const Assumption> assumptions);

} // namespace gatehouse::analysis
