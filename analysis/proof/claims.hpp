// What `pamctl prove` can be asked.
#pragma once

#include "model.hpp"
#include "pattern.hpp"
#include "scenario.hpp"

namespace gatehouse::analysis {

struct Judgement {
    std::string claim; ///< In words.
    bool holds = false;
    std::optional<Scenario> scenario;
    std::vector<std::string> notes;
    std::string help;
    const char* scenario_is = "a shortest counterexample";
};

/// Every successful run has at least one of these rules returning success.
Judgement prove_required(const Model& model, std::span<const RulePattern> any_of);
Judgement prove_possible(const Model& model);
/// That wrong passwords, and only they, move the count; and that a locked user never succeeds.
std::vector<Judgement> prove_lockout(const Model& model, const Model& account);
Judgement prove_only_guesses_count(const Model& model);

} // namespace gatehouse::analysis
