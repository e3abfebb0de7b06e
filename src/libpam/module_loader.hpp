// Finding and loading modules. They stay mapped for the life of the process: unloading one can crash its host.
#pragma once

#include "libpam/dependencies.hpp"

#include <security/pam_modules.h>

namespace gatehouse {

using EntryPoint = int (*)(pam_handle_t*, int, int, const char**);
using EntryPoints = std::array<EntryPoint, operation_count>;

struct Module {
    std::string name;
    EntryPoints entry_points{}; ///< By operation; null where it has none.
    std::string problem;        ///< Why it did not load.
};

/// A module that is missing or unfit comes back with a problem, for its rule's control to judge. An error means that
/// the system could not tell, and a control that ignores missing modules must not get to ignore that.
Result<Module> load_module(std::string_view written, Dependencies& dependencies);

} // namespace gatehouse
