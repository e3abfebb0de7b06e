// Ids that are given out once in a boot.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse::pam_systemd {

/// The process's audit session id if no session has had it, or else one from the counter.
Result<std::string> take_session_id();
Result<std::string> take_counter_id();

} // namespace gatehouse::pam_systemd
