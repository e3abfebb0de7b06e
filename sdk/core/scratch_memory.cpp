#include <gatehouse/scratch_memory.hpp>

#include <array>
#include <cstring>

#ifdef __x86_64__
#include <sys/platform/x86.h>
#endif

namespace gatehouse {
namespace {

// No call preserves these registers, and the caller below keeps nothing in them.
#ifdef __x86_64__
void clear_vector_registers() {
    if (CPU_FEATURE_ACTIVE(AVX512F))
        asm volatile(".irp n,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n"
                     "vpxord %zmm\\n, %zmm\\n, %zmm\\n\n"
                     ".endr");
    if (CPU_FEATURE_ACTIVE(AVX))
        asm volatile("vzeroall");
    else
        asm volatile(".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n"
                     "pxor %xmm\\n, %xmm\\n\n"
                     ".endr");
}
#else
void clear_vector_registers() {}
#endif

} // namespace

[[gnu::noinline]] void wipe_scratch_memory() noexcept {
    clear_vector_registers();
    // No deeper than Linux-PAM goes for an audit record, so that a thread needs no more stack for this.
    std::array<char, 16 * 1024> beneath; // NOLINT(*-member-init)
    explicit_bzero(beneath.data(), beneath.size());
}

} // namespace gatehouse
