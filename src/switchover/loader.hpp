// Which libpam the dynamic loader gives to programs, setuid ones included.
//
// A switch is one file in ld.so.conf.d. It takes effect when ldconfig renames its new cache into place, and no file of
// Linux-PAM's is touched. If the directory that it names is gone, the loader falls back on Linux-PAM by itself.
#pragma once

#include "switchover/copy.hpp"

namespace gatehouse::switchover {

inline constexpr const char* setting_file = "/etc/ld.so.conf.d/00-gatehouse.conf";

/// The directory that the setting names, if there is a setting; it is empty while being withdrawn.
Result<std::optional<std::string>> preferred_directory();
/// Changes the setting, and has the loader follow it.
Result<> prefer_directory(const std::optional<std::string>& directory);

/// The libpam.so.0, without links, that a program started now would get. Nothing if it would find none.
Result<std::optional<std::string>> library_in_use(const Copy& copy);

} // namespace gatehouse::switchover
