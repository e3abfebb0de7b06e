#include "base/config_check.hpp"
#include "pam_limits/files.hpp"
#include "pam_limits/rule.hpp"

namespace gatehouse::pam_limits {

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
    return read.findings;
}

} // namespace gatehouse::pam_limits
