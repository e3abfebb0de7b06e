// The ways in which pam_faillock's rules can be arranged to no effect.
#pragma once

#include "scenario.hpp"

namespace gatehouse::analysis {

struct LockoutFlaw {
    const char* name; ///< Of the finding.
    RuleIndex rule;
    std::string message;
    std::string help;
    Scenario scenario;
};

/// Whether the auth stack has both a lock-out rule and a check whose secret could be guessed.
bool uses_lockout(const Model& model);

/// None if every wrong password is counted, nothing else changes the count, and a locked user never succeeds.
std::vector<LockoutFlaw> lockout_flaws(const Model& model);

/// A run in which a prompt that nobody answered is counted as a wrong password.
std::optional<Scenario> abandoned_prompt_is_counted(const Model& model);

} // namespace gatehouse::analysis
