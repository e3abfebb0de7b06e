// Reads a directory a few entries at a time, so that stopping early costs the same however large it is.
#pragma once

#include <gatehouse/fd.hpp>

#include <dirent.h>
#include <unistd.h>

#include <array>
#include <cstring>

namespace gatehouse::sessions {

class DirectoryReader {
public:
    struct Entry {
        std::string name;
        bool is_directory = false;
    };

    /// A directory that is absent reads as empty. `position` is 0, or what position() once returned.
    static Result<DirectoryReader> open(const std::string& path, off64_t position = 0);

    /// Any but "." and "..". Nothing at the end.
    Result<std::optional<Entry>> next();
    [[nodiscard]] off64_t position() const { return position_; }

private:
    Result<bool> refill();

    std::string path_;
    Fd fd_;
    off64_t position_ = 0;
    std::array<char, 512> buffer_{};
    std::size_t used_ = 0;
    std::size_t filled_ = 0;
};

inline Result<DirectoryReader> DirectoryReader::open(const std::string& path, off64_t position) {
    DirectoryReader reader;
    auto opened = open_at(working_directory, path, O_RDONLY | O_DIRECTORY);
    if (!opened && opened.error().code == ENOENT) return reader;
    reader.path_ = path;
    reader.fd_ = TRY(std::move(opened));
    if (position != 0 && lseek64(reader.fd_.get(), position, SEEK_SET) >= 0) reader.position_ = position;
    return reader;
}

inline Result<bool> DirectoryReader::refill() {
    if (!fd_) return false;
    const ssize_t count = getdents64(fd_.get(), buffer_.data(), buffer_.size());
    if (count < 0 && errno != ENOENT) return fail_errno("cannot list ", path_);
    used_ = 0;
    filled_ = count < 0 ? 0 : static_cast<std::size_t>(count);
    return filled_ > 0;
}

inline Result<std::optional<DirectoryReader::Entry>> DirectoryReader::next() {
    constexpr std::size_t header_size = offsetof(dirent64, d_name);
    while (used_ < filled_ || TRY(refill())) {
        dirent64 header{};
        std::memcpy(&header, &buffer_[used_], header_size);
        const std::string_view name = &buffer_[used_ + header_size];
        used_ += header.d_reclen;
        position_ = header.d_off;
        if (name != "." && name != "..") return Entry{std::string(name), header.d_type == DT_DIR};
    }
    return std::nullopt;
}

} // namespace gatehouse::sessions
