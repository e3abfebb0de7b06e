// Where the statically linked C++ runtime gets the memory for an exception.
//
// libstdc++'s reserve for throwing with no memory left is itself allocated, as the binary loads. If that fails, a later
// std::bad_alloc ends the process. This reserve is static, and has no lock for a fork to leave taken.
#include <cxxabi.h>
#include <unwind.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>

namespace {

// The runtime's own fields come just before the thrown object, and start as zeros. It does not publish their size.
constexpr std::size_t header_room = 192;
static_assert(header_room >= (16 * sizeof(void*)) + sizeof(_Unwind_Exception));
static_assert(header_room % alignof(_Unwind_Exception) == 0);

struct alignas(_Unwind_Exception) ReservedBlock {
    std::array<std::byte, header_room + 48> bytes;
    std::atomic<bool> is_taken;
};

constinit std::array<ReservedBlock, 256> reserve{};

std::byte* take_reserved(std::size_t size) {
    for (ReservedBlock& block : reserve)
        if (size <= block.bytes.size() && !block.is_taken.exchange(true)) return block.bytes.data();
    std::abort();
}

std::byte* take_block(std::size_t object_size) {
    const std::size_t size = header_room + object_size;
    auto* block = static_cast<std::byte*>(std::malloc(size));
    if (block == nullptr) block = take_reserved(size);
    std::memset(block, 0, header_room);
    return block;
}

void release_block(void* block) {
    const auto offset = reinterpret_cast<std::uintptr_t>(block) - reinterpret_cast<std::uintptr_t>(reserve.data());
    if (offset < sizeof reserve)
        reserve[offset / sizeof(ReservedBlock)].is_taken = false;
    else
        std::free(block);
}

} // namespace

// NOLINTBEGIN(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
namespace __cxxabiv1 {

extern "C" void* __cxa_allocate_exception(std::size_t object_size) noexcept {
    return take_block(object_size) + header_room;
}

extern "C" void __cxa_free_exception(void* object) noexcept {
    release_block(static_cast<std::byte*>(object) - header_room);
}

// For std::rethrow_exception(): a header with no object.
extern "C" __cxa_dependent_exception* __cxa_allocate_dependent_exception() noexcept {
    return reinterpret_cast<__cxa_dependent_exception*>(take_block(0));
}

extern "C" void __cxa_free_dependent_exception(__cxa_dependent_exception* header) noexcept {
    release_block(header);
}

} // namespace __cxxabiv1
// NOLINTEND(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
