#pragma once

namespace gatehouse::pam_group {

inline constexpr const char* group_conf_path = "/etc/security/group.conf";

} // namespace gatehouse::pam_group
