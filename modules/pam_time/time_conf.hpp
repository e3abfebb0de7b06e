#pragma once

#include <gatehouse/arguments.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::pam_time {

/// The file that the arguments choose.
std::string time_conf_path(const Arguments& arguments);
/// The default file may be absent, and then has no rules. For one that the arguments name, that is an error.
Result<TextFile> read_time_conf(const Arguments& arguments, const Root& root = {});

} // namespace gatehouse::pam_time
