// Running programs keep the library that they started with.
#pragma once

#include <set>
#include <string>

namespace gatehouse::switchover {

/// The names of other processes that have a libpam mapped which is not `library`. Only root sees them all.
std::set<std::string> programs_on_another_library(const std::string& library);

} // namespace gatehouse::switchover
