// The smallest sets of modules that get someone through a stack.
#pragma once

#include "analysis/proof/model.hpp"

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

} // namespace gatehouse::analysis
