// A check's findings, for people.
#pragma once

#include "analysis.hpp"

namespace gatehouse::pamctl {

/// Each finding with its line, a caret, its notes and its remedy; then an empty line.
std::string findings_text(const analysis::CheckReport& report);
/// "2 errors and 1 warning in 16 services", and what that leaves out.
std::string summary_text(const analysis::CheckReport& report);

} // namespace gatehouse::pamctl
