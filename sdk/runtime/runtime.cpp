// Replacements for three parts of the statically linked C++ runtime, each of which could end the host.
//
// An exception's memory. libstdc++'s reserve for throwing with no memory left is itself allocated, as the binary loads.
// If that fails, a later std::bad_alloc ends the process. This reserve is static, and has no lock for a fork to leave
// taken.
//
// Each thread's exceptions in flight. libstdc++'s copy is thread-local storage that the loader allocates at a thread's
// first throw, and the loader ends the process if it cannot: just when std::bad_alloc is thrown. This file is compiled
// to use TLS descriptors, for which the loader takes from the space that each thread already has, while there is some.
//
// The handler for an uncaught exception. libstdc++'s writes to the host's standard error, and brings a name demangler
// that is larger than most modules.
#include <cxxabi.h>
#include <unwind.h>

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>

namespace {

// The runtime's own fields come just before the thrown object. It does not publish their size, and an author may link
// another version of it, so the size is measured: this function of the ABI gives the header's start for an object.
std::size_t header_size() {
    alignas(_Unwind_Exception) std::array<std::byte, 1024> scratch{};
    std::byte* const object = scratch.data() + scratch.size();
    const void* const header = __cxxabiv1::__cxa_init_primary_exception(object, nullptr, nullptr);
    return static_cast<std::size_t>(object - static_cast<const std::byte*>(header));
}

// Room for a standard exception after a header of up to 192 bytes. tests/unit/runtime checks that this is enough.
struct alignas(_Unwind_Exception) ReservedBlock {
    std::array<std::byte, 192 + 48> bytes;
    std::atomic<bool> is_taken;
};

constinit std::array<ReservedBlock, 256> reserve{};

std::byte* take_reserved(std::size_t size) {
    for (ReservedBlock& block : reserve)
        if (size <= block.bytes.size() && !block.is_taken.exchange(true)) return block.bytes.data();
    std::abort();
}

std::byte* take_block(std::size_t object_size) {
    const std::size_t size = header_size() + object_size;
    auto* block = static_cast<std::byte*>(std::malloc(size));
    if (block == nullptr) block = take_reserved(size);
    std::memset(block, 0, header_size());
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
    return take_block(object_size) + header_size();
}

extern "C" void __cxa_free_exception(void* object) noexcept {
    release_block(static_cast<std::byte*>(object) - header_size());
}

// For std::rethrow_exception(): a header with no object.
extern "C" __cxa_dependent_exception* __cxa_allocate_dependent_exception() noexcept {
    return reinterpret_cast<__cxa_dependent_exception*>(take_block(0));
}

extern "C" void __cxa_free_dependent_exception(__cxa_dependent_exception* header) noexcept {
    release_block(header);
}

// As the Itanium C++ ABI lays it out.
struct __cxa_eh_globals {
    void* caught;
    unsigned uncaught;
#ifdef __ARM_EABI__
    void* propagating;
#endif
};

extern "C" __cxa_eh_globals* __cxa_get_globals() noexcept {
    static thread_local __cxa_eh_globals state;
    return &state;
}

extern "C" __cxa_eh_globals* __cxa_get_globals_fast() noexcept {
    return __cxa_get_globals();
}

} // namespace __cxxabiv1

namespace __gnu_cxx {

void __verbose_terminate_handler() {
    std::abort();
}

} // namespace __gnu_cxx
// NOLINTEND(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
