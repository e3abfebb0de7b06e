// The files that a rule's arguments choose, read as one list of rules.
#pragma once

#include "rule.hpp"

#include <gatehouse/arguments.hpp>

namespace gatehouse::pam_limits {

struct Configuration : Rules {
    std::vector<std::string> paths; ///< In the order of reading.
    /// Of the first file that cannot be read, or is too large. The module fails, since that file may confine users.
    std::optional<Error> failure;
};

Configuration read_configuration(const Arguments& arguments, const Root& root = {});

} // namespace gatehouse::pam_limits
