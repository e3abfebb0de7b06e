// Which of the rules hold for one user.
#pragma once

#include "rule.hpp"

#include <gatehouse/account.hpp>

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
Result<Plan> plan_for(const Account& account, std::span<const Rule> rules, Diagnostics& faults);

/// Whether the domain names the account, leaving aside that most domains spare root.
Result<bool> is_in_domain(const Account& account, const Domain& domain);

} // namespace gatehouse::pam_limits
