// Setting the process's resource limits.
#pragma once

#include "plan.hpp"

#include <gatehouse/logger.hpp>

namespace gatehouse::pam_limits {

inline constexpr const char* limits_of_process_1_path = "/proc/1/limits";

enum class Unconfigured : std::uint8_t { as_process_1, inherited };

/// A limit that cannot be raised that far is raised as far as it can be, and logged. One that cannot be lowered is an
/// error.
Result<> set_resource_limits(const Logger& logger, const Plan& plan, Unconfigured unconfigured);

} // namespace gatehouse::pam_limits
