// Reads a directory a few entries at a time, so that stopping early costs the same however large it is.
#pragma once

#include "base/fd.hpp"

#include <array>

namespace gatehouse::pam_systemd {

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

} // namespace gatehouse::pam_systemd
