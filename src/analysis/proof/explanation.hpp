// All that `pamctl explain` says of one stack.
#pragma once

#include "analysis/proof/model.hpp"
#include "analysis/proof/pattern.hpp"
#include "analysis/proof/scenario.hpp"
#include "analysis/proof/ways_in.hpp"

namespace gatehouse::analysis {

struct Jump {
    std::string results;             ///< Those that take it: "on success", "by default" or "always".
    std::optional<RuleIndex> target; ///< Nothing if it goes too far. It may be the end of the rule's level.
};

std::vector<Jump> jumps_of(const Model& model, RuleIndex rule);

struct Explanation {
    const Model* model;
    WaysIn ways_in;
    /// With assumptions, their run. Every other rule gives its best_result().
    std::optional<Scenario> scenario;
    std::vector<bool> is_assumed;
};

/// The assumptions narrow the model.
Explanation explain(Model& model, std::span<const Assumption> assumptions);

} // namespace gatehouse::analysis
