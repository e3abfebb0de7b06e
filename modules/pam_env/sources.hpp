// The files that a rule's arguments choose.
#pragma once

#include <gatehouse/arguments.hpp>
#include <gatehouse/diagnostic.hpp>

namespace gatehouse::pam_env {

struct Sources {
    std::string rules;
    std::optional<std::string> assignments;
    std::optional<std::string> user_rules; ///< Relative to the home directory.
    Diagnostics faults;
};

Sources choose_sources(const Arguments& arguments, const Location& rule = {});

} // namespace gatehouse::pam_env
