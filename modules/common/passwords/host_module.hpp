// What the host's own Linux-PAM modules can do. Versions do not tell, because distributions add and drop features.
#pragma once

#include <gatehouse/root.hpp>

#include <optional>

namespace gatehouse::passwords {

/// Whether the system's file of that name, such as "pam_unix.so", holds the text.
/// Nothing if it cannot be read, or one of ours stands in its place.
std::optional<bool> host_module_mentions(std::string_view file, std::string_view text, const Root& root = {});

} // namespace gatehouse::passwords
