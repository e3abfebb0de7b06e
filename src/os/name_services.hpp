// The sources of groups that nsswitch.conf names.
#pragma once

#include "base/root.hpp"

#include <gatehouse/result.hpp>

#include <string>
#include <vector>

namespace gatehouse {

/// Such as "files" and "sss", in order and without the actions between them.
Result<std::vector<std::string>> group_services(const Root& root = {});

} // namespace gatehouse
