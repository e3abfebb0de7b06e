#include "shells.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/list_file.hpp>

namespace gatehouse::pam_shells {

Diagnostics check_configuration(const ConfigCheck& check) {
    if (!check.has_files) return {};
    if (const auto shells = open_regular_if_present(shells_path, check.root); shells && !*shells)
        return {unreadable_file(shells_path, fail_code(ENOENT, concat("cannot open ", shells_path)).value())};
    return check_list(shells_path, check.root);
}

} // namespace gatehouse::pam_shells
