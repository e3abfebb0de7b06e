#pragma once

namespace gatehouse::pam_shells {

inline constexpr const char* shells_path = "/etc/shells";

} // namespace gatehouse::pam_shells
