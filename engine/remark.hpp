// Words for the steps that surprise people who read a trace.
#pragma once

#include "evaluator.hpp"

namespace gatehouse {

/// Empty for a step that does what its action's name says.
std::string remark_on(const Answer& answer, const Effect& effect);

} // namespace gatehouse
