// Who is logged in. It reads the file itself, because getutent() keeps its place in state that the host shares.
#pragma once

#include <gatehouse/result.hpp>
#include <gatehouse/root.hpp>

#include <sys/types.h>

#include <vector>

namespace gatehouse {

struct UtmpEntry {
    std::string user;
    std::string terminal; ///< Without "/dev/".
    pid_t process = 0;
    bool is_waiting = false; ///< A getty that nobody has logged in to yet.
};

/// None if the system keeps no utmp.
Result<std::vector<UtmpEntry>> current_logins(const Root& root = {});

} // namespace gatehouse
