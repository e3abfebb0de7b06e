// The files that hold the rules.
#pragma once

#include <gatehouse/arguments.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::pam_access {

inline constexpr const char* access_directory = "/etc/security/access.d";

/// The one that `accessfile=` names, or the usual one.
std::string first_table_path(const Arguments& arguments);
/// Those that follow it, in the order in which they count.
Result<std::vector<std::string>> further_table_paths(const Arguments& arguments, const Root& root = {});

/// A file that is absent has no rules, unless `accessfile=` names it: failing to open that is the error abort.
Result<TextFile> read_table(const std::string& path, const Arguments& arguments, const Root& root = {});

} // namespace gatehouse::pam_access
