// Which of the rules hold for one user, and how many logins count against them.
#pragma once

#include "rule.hpp"

#include <gatehouse/host.hpp>
#include <gatehouse/logger.hpp>

#include <array>

namespace gatehouse::pam_limits {

/// The winning rule for each subject, or null. It points into the rules that it was made from.
struct Plan {
    struct Resource {
        const Rule* soft = nullptr;
        const Rule* hard = nullptr;
    };
    bool is_exempt = false;
    std::array<Resource, RLIM_NLIMITS> resources{};
    const Rule* logins = nullptr;    ///< maxlogins and maxsyslogins compete for this one place.
    bool counts_every_login = false; ///< Set by the last of those lines, even if it loses.
    const Rule* priority = nullptr;
    const Rule* no_new_privileges = nullptr;
    const Rule* root_directory = nullptr;
    bool is_root_directory_in_doubt = false; ///< That line's group could not be looked up.
};

/// A line whose group cannot be looked up is added to `faults`, and passed over unless it confines.
Result<Plan> plan_for(const Account& account, std::span<const Rule> rules, const Host& host, Diagnostics& faults);

/// How many of utmp's sessions count towards the plan's limit, which must be there, when this account logs in.
/// What cannot be read or looked up is logged, and not counted.
Result<rlim_t> count_logins(const Account& account, const Plan& plan, const Host& host, const Logger& logger);

} // namespace gatehouse::pam_limits
