// Telling, with one stat, whether a path still leads to what it did.
#pragma once

#include <gatehouse/fd.hpp>

namespace gatehouse {

struct FileStamp {
    bool exists = false;
    dev_t device = 0;
    ino_t inode = 0;
    mode_t mode = 0;
    off_t size = 0;
    std::int64_t modified = 0; ///< Nanoseconds, as is `changed`.
    std::int64_t changed = 0;

    static FileStamp from(const struct stat& status);
    /// Absence is a stamp; any other failure is an error.
    static Result<FileStamp> of(const char* path, BorrowedFd directory = working_directory);
    static Result<FileStamp> of(const std::string& path) { return of(path.c_str()); }

    [[nodiscard]] bool is_same_file(const FileStamp& other) const {
        return exists == other.exists && device == other.device && inode == other.inode;
    }
    /// Whether any change from now on must give another stamp. Timestamps move in ticks, so for a short while after
    /// one change a second can leave them as they were.
    [[nodiscard]] bool is_settled() const;
    bool operator==(const FileStamp&) const = default;
};

} // namespace gatehouse
