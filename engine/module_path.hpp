// From the module field of a rule to the files that it may mean.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gatehouse {

/// Where the system keeps modules, in the order of search.
std::vector<std::string> system_module_directories();

/// The paths to try in turn, with $ISA filled in.
std::vector<std::string> module_candidates(std::string_view written, std::span<const std::string> directories);

/// "pam_unix" for "/lib/security/pam_unix.so": the name in logs and audit records.
std::string_view module_name(std::string_view written);

} // namespace gatehouse
