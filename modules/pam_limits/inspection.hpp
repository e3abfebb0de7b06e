// For `pamctl check`: what the rules mean together and on one system, beyond their grammar.
#pragma once

#include "rule.hpp"

namespace gatehouse::pam_limits {

/// Adds to their findings.
void inspect_rules(Rules& read, const Root& root);

} // namespace gatehouse::pam_limits
