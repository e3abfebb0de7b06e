// What `pamctl check` can know of a system's groups, be it this machine or an image.
#pragma once

#include <gatehouse/root.hpp>

#include <optional>
#include <string_view>
#include <vector>

namespace gatehouse {

/// Nothing if that cannot be known: the look-up fails, or an image has no group file or may get the group elsewhere.
std::optional<bool> group_exists(const Root& root, std::string_view name);

/// The names in the system's own group file. None if it cannot be read.
std::vector<std::string> local_group_names(const Root& root);

} // namespace gatehouse
