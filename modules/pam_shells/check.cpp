#include "base/config_check.hpp"
#include "base/list_file.hpp"
#include "shells.hpp"

namespace gatehouse::pam_shells {

Diagnostics check_configuration(const ConfigCheck& check) {
    if (!check.has_files) return {};
    if (const auto shells = read_text(shells_path, check.root); !shells)
        return {unreadable_file(shells_path, shells.error())};
    return check_list(shells_path, check.root);
}

} // namespace gatehouse::pam_shells
