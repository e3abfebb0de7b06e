// The pause after a failure. Defends against fast guessing, and against telling failures apart by their time.
#pragma once

#include "handle.hpp"

namespace gatehouse {

/// Tells the application's delay function of any result, or else sleeps after a failure. Then forgets the request.
void await_fail_delay(pam_handle& handle, Status result);

} // namespace gatehouse
