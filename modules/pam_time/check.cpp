#include "gates/rule_file.hpp"
#include "gates/unknown_names.hpp"
#include "time_conf.hpp"
#include "timetable/parser.hpp"
#include "timetable/zone_check.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_time {

Diagnostics check_configuration(const ConfigCheck& check) {
    if (!check.has_files) return {};
    const std::string path = time_conf_path(check.arguments);
    const auto file = read_time_conf(check.arguments, check.root);
    if (!file) return {unreadable_file(path, file.error())};
    const timetable::Timetable table = timetable::parse(*file, timetable::Dialect::time);
    Diagnostics found = check_readable_by_all(path, check.root);
    found.insert(found.end(), table.findings.begin(), table.findings.end());
    UnknownNames names(check.root, found);
    for (const timetable::Rule& rule : table.rules) {
        for (const auto& term : rule.users) {
            if (const auto group = after_prefix(term.operand, "%")) names.check_group(rule.where, std::string(*group));
            if (const auto netgroup = after_prefix(term.operand, "@"))
                names.check_netgroup(rule.where, std::string(*netgroup));
        }
    }
    if (!table.rules.empty()) timetable::check_zone(check.root, found);
    return found;
}

} // namespace gatehouse::pam_time
