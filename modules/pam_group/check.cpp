#include "base/config_check.hpp"
#include "group_conf.hpp"
#include "timetable/parser.hpp"

namespace gatehouse::pam_group {

Diagnostics check_configuration(const ConfigCheck& check) {
    if (!check.has_files) return {};
    const auto file = read_text_if_present(group_conf_path, check.root);
    if (!file) return {unreadable_file(group_conf_path, file.error())};
    return *file ? timetable::diagnose(**file, timetable::Dialect::group) : Diagnostics();
}

} // namespace gatehouse::pam_group
