#include <gatehouse/fd.hpp>

#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>

namespace gatehouse {

void Fd::reset(int number) noexcept {
    const int saved = errno;
    // close() is a cancellation point, and cancellation inside a destructor ends the process.
    if (number_ >= 0) syscall(SYS_close, number_);
    number_ = number;
    errno = saved;
}

Result<Fd> open_at(BorrowedFd directory, const std::string& path, int flags, mode_t mode) {
    Fd fd(retry_interrupted([&] { return openat(directory.get(), path.c_str(), flags | O_CLOEXEC | O_NOCTTY, mode); }));
    if (!fd) return fail_errno("cannot open ", path);
    return fd;
}

Result<struct stat> status_of(BorrowedFd fd) {
    struct stat status{};
    if (fstat(fd.get(), &status) != 0) return fail_errno("cannot examine a file");
    return status;
}

Result<std::size_t> read_fully(BorrowedFd fd, std::span<char> buffer) {
    std::size_t filled = 0;
    while (filled < buffer.size()) {
        const ssize_t count =
            retry_interrupted([&] { return read(fd.get(), &buffer[filled], buffer.size() - filled); });
        if (count < 0) return fail_errno("cannot read");
        if (count == 0) break;
        filled += static_cast<std::size_t>(count);
    }
    return filled;
}

Result<std::string> read_all(BorrowedFd fd, std::size_t limit) {
    std::string bytes;
    std::size_t filled = 0;
    while (filled == bytes.size()) {
        if (filled > limit)
            return Failure({.message = concat("larger than the limit of ", limit, " bytes"), .code = EFBIG});
        bytes.resize(std::min(std::max<std::size_t>(4096, filled * 4), limit + 1));
        filled += TRY(read_fully(fd, std::span(bytes).subspan(filled)));
    }
    bytes.resize(filled);
    return bytes;
}

Result<> write_all(BorrowedFd fd, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = retry_interrupted([&] { return write(fd.get(), bytes.data(), bytes.size()); });
        if (count < 0) return fail_errno("cannot write");
        if (count == 0) return fail_code(EIO, "cannot write");
        bytes.remove_prefix(static_cast<std::size_t>(count));
    }
    return {};
}

} // namespace gatehouse
