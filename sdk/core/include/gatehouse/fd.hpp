// Owned and borrowed descriptors, and whole reads and writes through them.
#pragma once

#include <gatehouse/result.hpp>

#include <fcntl.h>
#include <sys/stat.h>

#include <span>
#include <utility>

namespace gatehouse {

/// Closes its descriptor when it goes.
class Fd {
public:
    Fd() = default;
    explicit Fd(int number) : number_(number) {}
    Fd(Fd&& other) noexcept : number_(other.release()) {}
    Fd& operator=(Fd&& other) noexcept {
        reset(other.release());
        return *this;
    }
    Fd(const Fd&) = delete;
    Fd& operator=(const Fd&) = delete;
    ~Fd() { reset(); }

    [[nodiscard]] int get() const { return number_; }
    explicit operator bool() const { return number_ >= 0; }
    [[nodiscard]] int release() { return std::exchange(number_, -1); }
    /// Leaves errno as it was.
    void reset(int number = -1) noexcept;

private:
    int number_ = -1;
};

/// A descriptor that someone else closes.
class BorrowedFd {
public:
    BorrowedFd(const Fd& owner) : number_(owner.get()) {} // NOLINT(google-explicit-constructor): lending is free
    constexpr explicit BorrowedFd(int number) : number_(number) {}
    [[nodiscard]] int get() const { return number_; }

private:
    int number_;
};

inline constexpr BorrowedFd working_directory{AT_FDCWD};

/// Repeats a system call for as long as a signal interrupts it.
template <typename SystemCall>
auto retry_interrupted(SystemCall call) {
    auto result = call();
    while (result == -1 && errno == EINTR) result = call();
    return result;
}

/// openat() with O_CLOEXEC and O_NOCTTY.
Result<Fd> open_at(BorrowedFd directory, const std::string& path, int flags, mode_t mode = 0);
Result<struct stat> status_of(BorrowedFd fd);

/// Reads until the buffer is full or the input ends, and returns how much it read.
Result<std::size_t> read_fully(BorrowedFd fd, std::span<char> buffer);
/// Everything up to the end. More than `limit` bytes is the error EFBIG.
Result<std::string> read_all(BorrowedFd fd, std::size_t limit);
Result<> write_all(BorrowedFd fd, std::string_view bytes);

} // namespace gatehouse
