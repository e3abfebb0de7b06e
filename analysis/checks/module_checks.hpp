// The way to our modules' own parsers.
#pragma once

#include <gatehouse/config_check.hpp>

namespace gatehouse::analysis {

/// What the check.cpp of a module, such as "pam_limits", finds. Nothing if it has none.
Diagnostics ask_module(std::string_view module, const ConfigCheck& check);

} // namespace gatehouse::analysis
