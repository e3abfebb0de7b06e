// Whoever can write a policy or a module, or replace one, can become root.
#include "families.hpp"

#include <climits>
#include <cstdlib>

namespace gatehouse::analysis {
namespace {

// An image or a copy of some policies usually belongs to whoever made it, who then stands for root.
struct TrustedOwner {
    uid_t user = 0;
    gid_t group = 0;
};

TrustedOwner owner_of_subject(const Subject& subject) {
    const std::string& base = subject.has_system() ? subject.root().directory() : subject.options().confdir;
    struct stat status{};
    if (stat(base.c_str(), &status) != 0 || status.st_uid == 0) return {};
    return {status.st_uid, status.st_gid};
}

struct Exposure {
    std::string who;
    const char* command;
};

std::optional<Exposure> exposure_of(const struct stat& status, TrustedOwner trusted, bool may_be_sticky) {
    if (status.st_uid != 0 && status.st_uid != trusted.user)
        return Exposure{concat("user ", status.st_uid), "chown root"};
    if (may_be_sticky && (status.st_mode & S_ISVTX) != 0) return std::nullopt;
    if ((status.st_mode & S_IWOTH) != 0) return Exposure{"anyone", "chmod go-w"};
    if ((status.st_mode & S_IWGRP) != 0 && status.st_gid != 0 && status.st_gid != trusted.group)
        return Exposure{concat("group ", status.st_gid), "chmod g-w"};
    return std::nullopt;
}

// The system's own path for the file, with its links followed.
std::string resolved_path(const Root& root, const std::string& path) {
    if (!root.is_this_machine()) {
        const std::string located = root.locate(path);
        return located.size() > root.directory().size() ? located.substr(root.directory().size()) : path;
    }
    std::array<char, PATH_MAX> buffer{};
    return realpath(path.c_str(), buffer.data()) != nullptr ? buffer.data() : path;
}

} // namespace

Diagnostics check_permissions(const Subject& subject, const std::string& path, std::string_view kind) {
    const TrustedOwner trusted = owner_of_subject(subject);
    Diagnostics found;
    const auto inspect = [&](const std::string& place, bool may_be_sticky) {
        struct stat status{};
        if (stat(subject.root().locate(place).c_str(), &status) != 0 || S_ISCHR(status.st_mode)) return;
        const auto exposure = exposure_of(status, trusted, may_be_sticky);
        if (!exposure) return;
        found.push_back(
            {.name = "writable-file",
             .where = {place},
             .message = S_ISDIR(status.st_mode)
                            ? concat(exposure->who, " can put their own policy or module under this directory")
                            : concat(exposure->who, " can rewrite this ", kind),
             .help = concat("run ", exposure->command, " on it")});
    };
    inspect(path, false);
    // Bare files are not where they will be used, so the directories around them say nothing.
    if (!subject.has_system()) return found;
    for (const std::string& spelling : {path, resolved_path(subject.root(), path)}) {
        std::string directory = directory_of(spelling);
        inspect(directory, false);
        while (directory.size() > 1) inspect(directory = directory_of(directory), true);
    }
    return found;
}

} // namespace gatehouse::analysis
