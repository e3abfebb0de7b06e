// Whether two stacks decide alike when their modules answer alike.
#pragma once

#include "analysis/proof/scenario.hpp"

namespace gatehouse::analysis {

struct CompareOptions {
    bool is_exact = false;          ///< Also tell one failure code from another.
    bool ignores_arguments = false; ///< But for those that the catalogue says change what a module is.
};

/// One set of answers, and what each stack makes of it.
struct Difference {
    enum class Kind : std::uint8_t { now_granted, now_refused, other_result };

    Kind kind;
    Scenario old_run;
    Scenario new_run;
    /// Modules that answer differently in the two runs because their arguments differ.
    std::vector<std::string> changed_modules;
};

/// A shortest difference of each kind that there is. The models need not be explored.
/// The nth rule that calls a module with certain arguments gives one answer in both stacks.
Result<std::vector<Difference>> compare(const Model& old_model, const Model& new_model, CompareOptions options);

} // namespace gatehouse::analysis
