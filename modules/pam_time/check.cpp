#include "base/config_check.hpp"
#include "time_conf.hpp"
#include "timetable/parser.hpp"

namespace gatehouse::pam_time {

Diagnostics check_configuration(const ConfigCheck& check) {
    if (!check.has_files) return {};
    const auto file = read_time_conf(check.arguments, check.root);
    if (!file) return {unreadable_file(time_conf_path(check.arguments), file.error())};
    return timetable::diagnose(*file, timetable::Dialect::time);
}

} // namespace gatehouse::pam_time
