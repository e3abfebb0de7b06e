// Output for programs. docs/pamctl.md gives the fields.
#pragma once

#include "analysis/checks/check.hpp"

namespace gatehouse::analysis {

std::string to_json(const CheckReport& report);
/// SARIF 2.1.0. Its paths lead to the files from here, so they start with the root's directory.
std::string to_sarif(const CheckReport& report, const Root& root);

} // namespace gatehouse::analysis
