// Reaching a directory once, to work in it by descriptor from then on.
//
// Defends against a user who owns part of the path and swaps it, at any moment, for a link, a FIFO, a file or another
// directory. Each step opens one name with O_PATH, so nothing special is opened and nothing blocks. A link or ".." is
// followed only while every directory so far is root's alone to write; once that trust is lost it never returns.
#pragma once

#include <gatehouse/files.hpp>

namespace gatehouse {

struct Directory {
    Fd fd;                ///< O_PATH: good for the *at() calls, and for open_for_changes().
    struct stat status{}; ///< As it was when reached.
    std::string path;     ///< Without links. For messages; open it again only if `has_stable_path`.
    /// Only root can make `path` name something else. A root-owned directory in a sticky /tmp counts.
    bool has_stable_path = false;
    /// Only root can write to it, or to any directory on the way to it.
    bool is_root_only = false;
};

/// A name in a directory. Nothing need have that name yet.
struct Place {
    Directory parent;
    std::string name;

    [[nodiscard]] std::string path() const;
};

/// Whether it is one component: not empty, "." or "..", and with no slash or NUL.
bool is_plain_name(std::string_view name);
std::string join_path(std::string_view directory, std::string_view name);

inline bool is_same_file(const struct stat& one, const struct stat& other) {
    return one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

// The error's code is ENOENT for a missing component, ELOOP for a refused link and ENOTDIR for any other file.

/// The path must be absolute.
Result<Directory> walk_to_directory(std::string_view path);
/// As walk_to_directory(), for a path relative to `start`.
Result<Directory> walk_from(const Directory& start, std::string_view path);
/// Walks to all but the last component, which must be a plain name.
Result<Place> walk_to_place(std::string_view path);
/// One step to a real directory. It follows no link, not even root's.
Result<Directory> enter_directory(const Directory& parent, const std::string& name);

/// A descriptor of the same directory for fchown(), fchmod(), flock() and extended attributes.
Result<Fd> open_for_changes(const Directory& directory);

/// Opens a regular file, or returns nothing if the name is free. It follows no link and never blocks.
Result<std::optional<OpenFile>> open_regular_in(const Directory& parent, const std::string& name,
                                                int access = O_RDONLY);

struct Ownership {
    uid_t uid = 0;
    gid_t gid = 0;
    mode_t mode = 0; ///< Exact: the umask plays no part.
};

/// Makes a directory that only the caller can enter, and checks that what it then opens is new, the caller's and
/// empty. Fill it, then call hand_over(). A name that is taken is the error EEXIST.
Result<Directory> make_private_directory(const Directory& parent, const std::string& name, mode_t mode = S_IRWXU);
Result<> hand_over(Directory& directory, const Ownership& ownership);
/// The same through an earlier open_for_changes(): once it is relabelled, SELinux may forbid opening it again.
Result<> hand_over(Directory& directory, BorrowedFd opened, const Ownership& ownership);

/// Enters the directory, after making it with that ownership if the name is free. One that exists is not changed.
Result<Directory> enter_or_make_directory(const Directory& parent, const std::string& name, const Ownership& ownership);

} // namespace gatehouse
