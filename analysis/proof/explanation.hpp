// All that `pamctl explain` says of one stack: the smallest sets of modules that get someone through, and its jumps.
#pragma once

#include "model.hpp"
#include "pattern.hpp"
#include "scenario.hpp"

namespace gatehouse::analysis {

/// The stack can succeed if these pass, even though every other module that can fail does.
/// A credential check or trust rule passes by succeeding; any other module also by abstaining.
struct WayIn {
    std::vector<RuleIndex> checks; ///< In an auth stack, those that say or may say who the user is.
    std::vector<RuleIndex> gates;
};

struct WaysIn {
    std::vector<WayIn> ways; ///< Smallest first.
    bool is_complete = true; ///< False if there were too many to list.
};

WaysIn find_ways_in(const Model& model);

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
