// The C boundary: no exception may cross it, except the one that cancels a thread.
#pragma once

#include <security/_pam_types.h>

#include <cxxabi.h>

#include <new>

namespace gatehouse {

// The cancellation handler binds a reference to no object, which UBSan would report.
template <typename Body, typename Value>
__attribute__((no_sanitize("undefined"))) Value guarded(Body body, Value out_of_memory, Value other_failure) {
    try {
        return body();
    } catch (const abi::__forced_unwind&) {
        throw;
    } catch (const std::bad_alloc&) {
        return out_of_memory;
    } catch (...) {
        return other_failure;
    }
}

/// For functions that return a PAM result.
template <typename Body>
int guarded(Body body) {
    return guarded(body, PAM_BUF_ERR, PAM_SYSTEM_ERR);
}

/// For functions that return a pointer.
template <typename Body>
auto guarded_or_null(Body body) {
    return guarded<Body, decltype(body())>(body, nullptr, nullptr);
}

} // namespace gatehouse

/// Marks the definition of a symbol that a library exports.
#define GATEHOUSE_EXPORT extern "C" __attribute__((visibility("default")))
