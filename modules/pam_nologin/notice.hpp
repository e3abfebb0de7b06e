// Where the notice is.
#pragma once

#include <gatehouse/arguments.hpp>
#include <gatehouse/root.hpp>

#include <sys/stat.h>

#include <vector>

namespace gatehouse::pam_nologin {

struct Notice {
    std::string path;
    struct stat status{};
};

/// Only a file that can be seen to exist: a path that is closed to the caller, or loops, is no notice.
inline std::optional<Notice> find_notice(const Arguments& arguments, const Root& root = {}) {
    std::vector<Notice> places{{"/var/run/nologin"}, {"/etc/nologin"}};
    if (const auto path = arguments.option("file")) places = {Notice{std::string(*path)}};
    for (Notice& notice : places)
        if (stat(root.locate(notice.path).c_str(), &notice.status) == 0) return notice;
    return std::nullopt;
}

} // namespace gatehouse::pam_nologin
