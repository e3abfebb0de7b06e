// Finding and repairing what killed logins, and processes that outlived a logout, have left behind.
#pragma once

#include "os/deadline.hpp"
#include "pam_systemd/journal.hpp"

namespace gatehouse::pam_systemd {

/// How many users and logins one patrol looks at. It keeps the cost of a login flat on a crowded host.
inline constexpr int patrol_length = 16;

/// Goes on from where the last patrol stopped. It waits for no lock, and only briefly for anything else.
void patrol(Journal& journal);

/// Looks at everything, and waits.
Result<> sweep(Patience patience, Journal& journal);

} // namespace gatehouse::pam_systemd
