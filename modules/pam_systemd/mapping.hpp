// Part of a file in memory. It outlives the descriptor, passes to forked children, and ends at exec.
#pragma once

#include "base/fd.hpp"

#include <sys/mman.h>

#include <memory>

namespace gatehouse::pam_systemd {

struct Unmap {
    std::size_t size = 0;
    void operator()(void* address) const { munmap(address, size); }
};
using Mapping = std::unique_ptr<void, Unmap>;

inline Result<Mapping> map_file(BorrowedFd file, off_t offset, std::size_t size, int protection) {
    void* const address = mmap(nullptr, size, protection, MAP_SHARED, file.get(), offset);
    if (address == MAP_FAILED) return fail_errno("cannot map a file");
    return Mapping(address, Unmap{size});
}

} // namespace gatehouse::pam_systemd
