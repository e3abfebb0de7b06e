#include <gatehouse/files.hpp>

#include <dirent.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <memory>

namespace gatehouse {
namespace {

bool is_null_device(const struct stat& status) {
    return S_ISCHR(status.st_mode) && status.st_rdev == makedev(1, 3);
}

const char* kind_of_file(mode_t mode) {
    if (S_ISDIR(mode)) return "a directory";
    return S_ISFIFO(mode) ? "a FIFO" : "a device";
}

} // namespace

Result<std::optional<OpenFile>> open_regular_if_present(const std::string& path, const Root& root) {
    auto fd = open_at(working_directory, root.locate(path), O_RDONLY | O_NONBLOCK);
    if (!fd && is_absence(fd.error().code)) return std::nullopt;
    OpenFile file{.fd = TRY(std::move(fd))};
    file.status = TRY(with_context(status_of(file.fd), path));
    if (!S_ISREG(file.status.st_mode) && !is_null_device(file.status))
        return fail_at({path}, concat("is ", kind_of_file(file.status.st_mode), ", not a regular file"));
    return file;
}

Result<std::string> read_bytes(const std::string& path, const OpenFile& file, std::size_t limit) {
    if (limit < text_file_limit || std::cmp_less_equal(file.status.st_size, limit))
        return with_context(read_all(file.fd, limit), path);
    return Failure({.message = concat("larger than the limit of ", limit >> 20U,
                                      " MiB; shorten it, as by naming a group in place of its members"),
                    .code = EFBIG,
                    .where = {path}});
}

Result<std::optional<std::string>> read_if_present(const std::string& path, const Root& root, std::size_t limit) {
    const auto file = TRY(open_regular_if_present(path, root));
    if (!file) return std::nullopt;
    root.note_read(path);
    return TRY(read_bytes(path, *file, limit));
}

Result<std::vector<std::string>> list_names(BorrowedFd directory) {
    // A descriptor of its own, so that `directory` may be O_PATH and keeps its position.
    Fd own = TRY(open_at(directory, ".", O_RDONLY | O_DIRECTORY));
    const std::unique_ptr<DIR, decltype([](DIR* open) { closedir(open); })> stream(fdopendir(own.get()));
    if (!stream) return fail_errno("cannot list a directory");
    std::ignore = own.release();

    std::vector<std::string> names;
    while (true) {
        errno = 0;
        const dirent* entry = readdir(stream.get()); // NOLINT(concurrency-mt-unsafe): the stream is not shared
        if (entry == nullptr) break;
        if (const std::string_view name = entry->d_name; name != "." && name != "..") names.emplace_back(name);
    }
    if (errno != 0) return fail_errno("cannot list a directory");
    std::sort(names.begin(), names.end());
    return names;
}

Result<std::vector<std::string>> list_files(const std::string& directory, std::string_view suffix, const Root& root) {
    std::vector<std::string> paths;
    auto opened = open_at(working_directory, root.locate(directory), O_PATH | O_DIRECTORY);
    if (!opened && is_absence(opened.error().code)) return paths;
    const Fd fd = TRY(std::move(opened));
    const auto names = TRY(with_context(list_names(fd), directory));
    for (const std::string& name : names)
        if (!name.starts_with('.') && name.ends_with(suffix)) paths.push_back(concat(directory, '/', name));
    return paths;
}

} // namespace gatehouse
