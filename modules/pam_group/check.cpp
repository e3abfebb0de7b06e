#include "gates/named_groups.hpp"
#include "group_conf.hpp"
#include "timetable/parser.hpp"
#include "timetable/zone_check.hpp"

#include <gatehouse/config_check.hpp>

#include <set>

namespace gatehouse::pam_group {

Diagnostics check_configuration(const ConfigCheck& check) {
    if (!check.has_files) return {};
    const auto file = read_config_if_present(group_conf_path, check.root);
    if (!file) return {unreadable_file(group_conf_path, file.error())};
    if (!*file) return {};
    const timetable::Timetable table = timetable::parse(**file, timetable::Dialect::group);
    Diagnostics found = table.findings;
    std::set<std::string_view> named;
    for (const timetable::Rule& rule : table.rules)
        for (const std::string& name : rule.groups)
            if (named.insert(name).second)
                if (auto unknown = check_group_exists(check.root, {name, rule.where})) found.push_back(*unknown);
    if (!table.rules.empty()) timetable::check_zone(check.root, found);
    return found;
}

} // namespace gatehouse::pam_group
