// malloc for the whole process: it counts, and fails when the trial says so.
#include "faults.hpp"

#include <execinfo.h>
#include <pthread.h>

#include <cerrno>
#include <cstdlib>

// NOLINTBEGIN(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
extern "C" {
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* block, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
void __libc_free(void* block);
}

namespace {

using namespace gatehouse::test_kit;

std::atomic<long> live_blocks = 0;

bool allocation_fails() {
    Trial& trial = gatehouse::test_kit::trial();
    const bool was_struck = trial.has_struck;
    const bool cancels = trial.strikes(Fault::cancellation);
    const bool fails = trial.strikes(Fault::allocation) || trial.strikes(Fault::exhaustion);
    if (!was_struck && trial.has_struck) backtrace(trial.frames.data(), static_cast<int>(trial.frames.size()));
    if (cancels) pthread_cancel(pthread_self());
    if (fails) errno = ENOMEM;
    return fails;
}

void* counted(void* block) {
    if (block != nullptr) ++live_blocks;
    return block;
}

} // namespace

long gatehouse::test_kit::live_allocations() {
    return live_blocks;
}

#pragma GCC visibility push(default)
extern "C" {

void* malloc(size_t size) noexcept {
    return allocation_fails() ? nullptr : counted(__libc_malloc(size));
}

void* calloc(size_t count, size_t size) noexcept {
    return allocation_fails() ? nullptr : counted(__libc_calloc(count, size));
}

void* aligned_alloc(size_t alignment, size_t size) noexcept {
    return allocation_fails() ? nullptr : counted(__libc_memalign(alignment, size));
}

void* realloc(void* block, size_t size) noexcept {
    if (block == nullptr) return malloc(size);
    if (size == 0) --live_blocks;
    return size != 0 && allocation_fails() ? nullptr : __libc_realloc(block, size);
}

void free(void* block) noexcept {
    if (block != nullptr) --live_blocks;
    __libc_free(block);
}
}
#pragma GCC visibility pop
// NOLINTEND(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
