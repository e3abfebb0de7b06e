// With the kit's allocator, a library to preload into a program that ends with _exit(). FAIL_ALLOCATION=N fails the Nth
// allocation after loading, and FAIL_FROM_ALLOCATION=N those after it too. If one failed, it says "struck" on stderr.
// With WARM_UP set, an account is looked up first.
#include "sdk/testing/faults.hpp"

#include <execinfo.h>
#include <pwd.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace {

// NOLINTBEGIN(concurrency-mt-unsafe): main() has not begun
void arm_if_named(const char* variable, gatehouse::test_kit::Fault kind) {
    const char* number = std::getenv(variable);
    if (number == nullptr) return;
    gatehouse::test_kit::Trial& trial = gatehouse::test_kit::trial();
    backtrace(trial.frames.data(), 1); // Its first call allocates.
    trial.kind = kind;
    trial.target = std::strtol(number, nullptr, 10);
    trial.is_armed = true;
}

__attribute__((constructor)) void arm() {
    if (std::getenv("WARM_UP") != nullptr && getpwuid(0) == nullptr) std::abort();
    arm_if_named("FAIL_ALLOCATION", gatehouse::test_kit::Fault::allocation);
    arm_if_named("FAIL_FROM_ALLOCATION", gatehouse::test_kit::Fault::exhaustion);
}
// NOLINTEND(concurrency-mt-unsafe)

} // namespace

// NOLINTNEXTLINE(*-reserved-identifier, cert-dcl*, readability-inconsistent-declaration-parameter-name, *-naming)
extern "C" void _exit(int code) {
    if (gatehouse::test_kit::trial().has_struck) (void)std::fputs("struck\n", stderr);
    for (;;) syscall(SYS_exit_group, code);
}
