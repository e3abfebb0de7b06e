// What a user's own file changed in the PAM environment, so that pam_exec can keep it from commands that run as root.
#pragma once

#include <gatehouse/call.hpp>

#include <map>

namespace gatehouse {

/// Each variable that the file touched, with the value that it had before.
using ReplacedVariables = std::map<std::string, std::optional<std::string>>;
inline constexpr const char* replaced_variables_key = "gatehouse.pam_env.replaced.1";

} // namespace gatehouse
