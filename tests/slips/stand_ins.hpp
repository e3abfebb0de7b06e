// Linking stand_ins.cpp into a program gives its modules a stopped clock, no delays, and resource limits that are only
// recorded. So no limit can hurt the program, and one can be raised on a machine where root may not do that.
#pragma once

#include <sys/resource.h>

#include <array>
#include <ctime>

namespace stand_ins {

inline std::time_t clock = 0;
inline unsigned longest_delay = 0;

std::array<rlimit, RLIM_NLIMITS>& limits();

} // namespace stand_ins
