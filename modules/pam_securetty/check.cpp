#include "securetty.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/list_file.hpp>

namespace gatehouse::pam_securetty {

Diagnostics check_configuration(const ConfigCheck& check) {
    return check.has_files ? check_list(securetty_path, check.root) : Diagnostics();
}

} // namespace gatehouse::pam_securetty
