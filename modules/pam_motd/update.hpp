// Debian's dynamic message of the day: the output of the scripts in /etc/update-motd.d.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse::pam_motd {

/// Does nothing on a system without that directory. After an error the earlier message stands.
Result<> update_dynamic_motd();

} // namespace gatehouse::pam_motd
