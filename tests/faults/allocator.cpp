// malloc for the whole process: it counts, and fails when the trial says so.
#include "faults.hpp"

#include <execinfo.h>
#include <pthread.h>
#include <sys/mman.h>

#include <cerrno>
#include <cstdlib>
#include <new>

// NOLINTBEGIN(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
extern "C" {
void* __libc_malloc(size_t size);
void* __libc_calloc(size_t count, size_t size);
void* __libc_realloc(void* block, size_t size);
void* __libc_memalign(size_t alignment, size_t size);
void __libc_free(void* block);
}

namespace {

using faults::Kind;

std::atomic<long> live_blocks = 0;

bool allocation_fails() {
    faults::Trial& trial = faults::trial();
    const bool was_struck = trial.has_struck;
    const bool cancels = trial.strikes(Kind::cancellation);
    const bool fails = trial.strikes(Kind::allocation) || trial.strikes(Kind::exhaustion);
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

long faults::live_allocations() {
    return live_blocks;
}

faults::Trial& faults::trial() {
    static auto* const shared =
        new (mmap(nullptr, sizeof(Trial), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) Trial;
    return *shared;
}

bool faults::Trial::strikes(Kind event) {
    if (!is_armed || event != kind || target == 0) return false;
    const long number = ++events;
    if (number == target) has_struck = true;
    return number == target || (number > target && kind == Kind::exhaustion);
}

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
// NOLINTEND(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
