#pragma once

namespace gatehouse::pam_securetty {

inline constexpr const char* securetty_path = "/etc/securetty";

} // namespace gatehouse::pam_securetty
