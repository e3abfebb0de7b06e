#include "base/config_check.hpp"
#include "pam_limits/files.hpp"
#include "pam_limits/rule.hpp"

#include <algorithm>

namespace gatehouse::pam_limits {
namespace {

void warn_of_mixed_login_limits(Rules& read) {
    const auto of_system = std::ranges::find(read.rules, Subject::system_logins, &Rule::subject);
    const auto of_user = std::ranges::find(read.rules, Subject::logins, &Rule::subject);
    if (of_system == read.rules.end() || of_user == read.rules.end()) return;
    read.findings.push_back(
        {.severity = Severity::warning,
         .name = "mixed-login-limits",
         .where = of_system->where,
         .message = "for a user whom both maxsyslogins and maxlogins match, only one of them holds",
         .help = "move one item to another file, read by a second rule with conf=",
         .notes = {concat("maxlogins is set at ", of_user->where.to_string()),
                   "the most specific line gives the number, and the last line decides whose logins are counted"}});
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    if (!check.has_files) return {};
    const auto paths = configuration_files(check.arguments, check.root);
    if (!paths) return {unreadable_file(drop_in_directory, paths.error())};
    Rules read;
    for (const std::string& path : *paths) {
        const auto file = read_text(path, check.root);
        if (!file) {
            read.findings.push_back(unreadable_file(path, file.error()));
            continue;
        }
        for (Diagnostic& difference : encoding_differences(*file)) read.findings.push_back(std::move(difference));
        parse_limits(*file, read);
    }
    warn_of_mixed_login_limits(read);
    return read.findings;
}

} // namespace gatehouse::pam_limits
