// Where the configuration is, and in which order it is read.
#pragma once

#include "base/text_file.hpp"

#include <array>

namespace gatehouse::pam_namespace {

/// The administrator's files, then the vendor's.
inline constexpr std::array<std::string_view, 2> config_directories{"/etc/security", "/usr/share/pam/security"};
inline constexpr const char* main_config_path = "/etc/security/namespace.conf";
inline constexpr std::string_view drop_in_path = "/etc/security/namespace.d";

/// namespace.conf, then namespace.d/*.conf by name. It is an error if there is no namespace.conf.
Result<std::vector<TextFile>> read_config_files(const Root& root = {});

} // namespace gatehouse::pam_namespace
