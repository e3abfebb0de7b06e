// The fields of an audit record that say which program sent it, and where its user is.
#pragma once

#include <string>
#include <string_view>

namespace gatehouse {

/// The first terminal on a standard descriptor, without "/dev/". Empty if there is none.
std::string standard_terminal();

/// "exe=... hostname=... addr=... terminal=...", as libaudit words them. Either argument may be empty.
std::string audit_origin(std::string_view remote_host, std::string_view terminal);

} // namespace gatehouse
