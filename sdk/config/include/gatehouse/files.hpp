// Reading files and directories that root controls. Defends against a FIFO, a device or a huge file in their place.
#pragma once

#include <gatehouse/fd.hpp>
#include <gatehouse/root.hpp>

#include <vector>

namespace gatehouse {

/// For a policy, a notice and the like.
inline constexpr std::size_t text_file_limit = std::size_t{1} << 20U;
/// For modules' settings, lists and tables, which a program may have written.
inline constexpr std::size_t long_file_limit = std::size_t{64} << 20U;

inline bool is_absence(int code) {
    return code == ENOENT || code == ENOTDIR;
}

/// A lack of memory or descriptors. A user can arrange that for su, so it is no reason to leave a file's rules out.
inline bool is_exhaustion(int code) {
    return code == ENOMEM || code == EMFILE || code == ENFILE;
}

struct OpenFile {
    Fd fd;
    struct stat status{};
};

/// Opens a regular file for reading and never blocks. /dev/null counts as an empty one.
Result<std::optional<OpenFile>> open_regular_if_present(const std::string& path, const Root& root = {});

/// The file's bytes. More than `limit` of them is the error EFBIG, which says what to do and is given before any is
/// read.
Result<std::string> read_bytes(const std::string& path, const OpenFile& file, std::size_t limit);

Result<std::optional<std::string>> read_if_present(const std::string& path, const Root& root = {},
                                                   std::size_t limit = text_file_limit);

/// The names in a directory without "." and "..", sorted bytewise.
Result<std::vector<std::string>> list_names(BorrowedFd directory);

/// The paths in a directory whose names end in `suffix` and are not hidden, sorted. None if it is absent.
Result<std::vector<std::string>> list_files(const std::string& directory, std::string_view suffix = {},
                                            const Root& root = {});

} // namespace gatehouse
