// Keeps fork() out of dlopen() and syslog(). glibc does not: the child gets a lock taken, or a library half loaded.
#pragma once

#include <sys/types.h>

namespace gatehouse {

/// A fork that has begun already is not held, so a library that loads others calls this as early as it can.
void install_fork_gate();

/// While one exists, a fork waits, for two seconds at most: a library's constructor may itself be what forks.
class ForksHeld {
public:
    ForksHeld();
    ForksHeld(const ForksHeld&) = delete;
    ForksHeld& operator=(const ForksHeld&) = delete;
    ~ForksHeld();

private:
    pid_t process_;
};

} // namespace gatehouse
