#include "rule_file.hpp"

#include <sys/stat.h>

#include <array>
#include <climits>
#include <cstdlib>

namespace gatehouse {
namespace {

bool denies_others(const std::string& path, mode_t permission, const Root& root) {
    struct stat status{};
    return stat(root.locate(path).c_str(), &status) == 0 && (status.st_mode & permission) == 0;
}

std::string without_links(const std::string& path, const Root& root) {
    if (!root.is_this_machine()) {
        const std::string located = root.locate(path);
        return located.empty() ? path : located.substr(root.directory().size());
    }
    std::array<char, PATH_MAX> resolved{};
    return realpath(path.c_str(), resolved.data()) != nullptr ? resolved.data() : path;
}

} // namespace

bool holds_no_rules(const Error& error) {
    return error.code == 0 || is_absence(error.code);
}

std::optional<std::string> first_closed_part(const std::string& path, const Root& root) {
    for (const std::string& way : {path, without_links(path, root)})
        for (std::size_t end = way.find('/', 1); end != std::string::npos; end = way.find('/', end + 1))
            if (denies_others(way.substr(0, end), S_IXOTH, root)) return way.substr(0, end);
    return denies_others(path, S_IROTH, root) ? std::optional(path) : std::nullopt;
}

Diagnostics check_readable_by_all(const std::string& path, const Root& root) {
    const auto closed = first_closed_part(path, root);
    if (!closed) return {};
    return {{.severity = Severity::warning,
             .name = reads_differently,
             .where = {path},
             .message = "in a program that may not read this, such as a screen locker, Gatehouse refuses; "
                        "Linux-PAM goes on without the rules",
             .help = *closed == path ? "let everyone read it" : concat("let everyone search ", quote(*closed))}};
}

} // namespace gatehouse
