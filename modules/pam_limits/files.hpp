// The files that a rule's arguments choose.
#pragma once

#include "base/files.hpp"

#include <gatehouse/arguments.hpp>

namespace gatehouse::pam_limits {

inline constexpr const char* drop_in_directory = "/etc/security/limits.d";

/// In the order of reading. The first must exist.
inline Result<std::vector<std::string>> configuration_files(const Arguments& arguments, const Root& root = {}) {
    if (const auto path = arguments.option("conf")) return std::vector{std::string(*path)};
    auto paths = TRY(list_files(drop_in_directory, ".conf", root));
    paths.emplace(paths.begin(), "/etc/security/limits.conf");
    return paths;
}

} // namespace gatehouse::pam_limits
