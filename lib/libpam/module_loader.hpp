// Finding the module that a rule names.
#pragma once

#include "dependencies.hpp"
#include "mapped_modules.hpp"

namespace gatehouse {

struct Module {
    std::string name;
    EntryPoints entry_points{}; ///< By operation; null where it has none. Valid only under a claim.
    SharedMapping watched;      ///< Null if it needs no claim.
    std::string problem;        ///< Why it did not load.
    /// It is installed and might refuse, so its problem is not for a control to pass over.
    bool fails_the_stack = false;
};

/// A module that is missing or unfit comes back with a problem, for its rule's control to judge. An error means that
/// the system could not tell, and a control that ignores missing modules must not get to ignore that.
Result<Module> load_module(std::string_view written, Dependencies& dependencies, ModuleClaims& claims);

} // namespace gatehouse
