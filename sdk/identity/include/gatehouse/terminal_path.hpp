// Finding the terminal that a process has on its descriptors.
#pragma once

#include <unistd.h>

#include <array>
#include <climits>
#include <optional>
#include <string>

namespace gatehouse {

inline std::optional<std::string> terminal_path_on(int fd) {
    std::array<char, PATH_MAX> path{};
    if (ttyname_r(fd, path.data(), path.size()) != 0) return std::nullopt;
    return path.data();
}

/// The first on a standard descriptor. Empty if there is none.
inline std::string standard_terminal_path() {
    for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (auto path = terminal_path_on(fd)) return std::move(*path);
    return {};
}

} // namespace gatehouse
