#include "base/config_check.hpp"
#include "base/list_file.hpp"
#include "securetty.hpp"

namespace gatehouse::pam_securetty {

Diagnostics check_configuration(const ConfigCheck& check) {
    return check.has_files ? check_list(securetty_path, check.root) : Diagnostics();
}

} // namespace gatehouse::pam_securetty
