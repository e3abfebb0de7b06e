#include "zone_check.hpp"

#include "time_zone.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>
#include <ctime>

namespace gatehouse::timetable {

void check_zone(const Root& root, Diagnostics& found) {
    if (const auto offset = local_offset(std::time(nullptr), root); !offset) {
        found.push_back(unreadable_file(local_zone_path, offset.error()));
        found.back().notes = {"the rules are judged by UTC"};
    }
    for (const char* path : {"/etc/environment", "/etc/security/pam_env.conf", "/etc/default/locale",
                             "/etc/default/cron", "/etc/default/ssh", "/etc/systemd/system.conf"}) {
        const TextFile file = read_config(path, root).value_or(TextFile());
        for (const TextLine& line : file.lines) {
            if (std::ranges::count(split_words(before(line.text, '#'), " \t=\""), "TZ") == 0) continue;
            found.push_back({.severity = Severity::warning,
                             .name = reads_differently,
                             .where = file.locate(line),
                             .message = "Linux-PAM judges time.conf and group.conf by TZ; Gatehouse by /etc/localtime",
                             .help = "set the time zone in /etc/localtime alone"});
        }
    }
}

} // namespace gatehouse::timetable
