// Where a module's log lines go: to syslog during a login, or to whoever asks a gate what it would decide.
#pragma once

#include <gatehouse/call.hpp>

namespace gatehouse {

using detail::Logger;

} // namespace gatehouse
