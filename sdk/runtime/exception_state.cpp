// Where the statically linked C++ runtime keeps each thread's exceptions in flight.
//
// libstdc++'s own copy is thread-local storage that the loader allocates at a thread's first throw, and the loader
// ends the process if it cannot: just when std::bad_alloc is thrown. This file is compiled to use TLS descriptors,
// for which the loader takes from the space that each thread already has, as long as there is some.
#include <cxxabi.h>

namespace __cxxabiv1 {

// As the Itanium C++ ABI lays it out.
struct __cxa_eh_globals { // NOLINT(*-reserved-identifier, cert-dcl*, *-naming)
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
