#include "rule_file.hpp"

#include <sys/stat.h>

namespace gatehouse {

bool holds_no_rules(const Error& error) {
    return error.code == 0 || is_absence(error.code);
}

Diagnostics check_readable_by_all(const std::string& path, const Root& root) {
    struct stat status{};
    if (stat(root.locate(path).c_str(), &status) != 0 || (status.st_mode & S_IROTH) != 0) return {};
    return {{.severity = Severity::warning,
             .name = reads_differently,
             .where = {path},
             .message = "in a program that may not read this, such as a screen locker, Gatehouse refuses; "
                        "Linux-PAM goes on without the rules",
             .help = "let everyone read it"}};
}

} // namespace gatehouse
