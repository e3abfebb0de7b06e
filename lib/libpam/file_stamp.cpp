#include "file_stamp.hpp"

#include <gatehouse/files.hpp>

#include <ctime>

namespace gatehouse {
namespace {

constexpr std::int64_t nanoseconds_per_second = 1'000'000'000;
// Longer than the coarsest timestamps of any file system (two seconds).
constexpr std::int64_t settling_time = 3 * nanoseconds_per_second;

std::int64_t in_nanoseconds(const timespec& time) {
    // Unsigned, because a timestamp can be set to anything.
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(time.tv_sec) * nanoseconds_per_second +
                                     static_cast<std::uint64_t>(time.tv_nsec));
}

} // namespace

FileStamp FileStamp::from(const struct stat& status) {
    return {.exists = true,
            .device = status.st_dev,
            .inode = status.st_ino,
            .mode = status.st_mode,
            .size = status.st_size,
            .modified = in_nanoseconds(status.st_mtim),
            .changed = in_nanoseconds(status.st_ctim)};
}

Result<FileStamp> FileStamp::of(const char* path, BorrowedFd directory) {
    struct stat status{};
    if (retry_interrupted([&] { return fstatat(directory.get(), path, &status, 0); }) == 0) return from(status);
    if (is_absence(errno)) return FileStamp{};
    return fail_errno("cannot examine ", path);
}

bool FileStamp::is_settled() const {
    timespec now{};
    return clock_gettime(CLOCK_REALTIME, &now) == 0 && changed < in_nanoseconds(now) - settling_time;
}

} // namespace gatehouse
