// The command's environment. Defends against a user's variables steering a command that runs as root.
#pragma once

#include <gatehouse/call.hpp>

namespace gatehouse::pam_exec {

Result<std::vector<std::string>> command_environment(const Call& call, std::string_view type);

} // namespace gatehouse::pam_exec
