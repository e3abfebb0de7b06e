// What every exported function does first.
#pragma once

#include "handle.hpp"
#include "log.hpp"

#include <gatehouse/guard.hpp>

namespace gatehouse {

enum class Caller : std::uint8_t { anyone, application, module };

/// Runs `body` behind the exception guard, if the handle is there and the caller is one who may.
template <typename Body>
int entry_point(const char* function, const pam_handle* handle, Caller allowed, Body body) {
    return guarded([&]() -> int {
        if (handle == nullptr) return misuse(nullptr, function, "no handle was passed");
        if (allowed == Caller::application && handle->is_in_module)
            return misuse(handle, function, "called from a module");
        if (allowed == Caller::module && !handle->is_in_module) return PAM_SYSTEM_ERR;
        return body();
    });
}

} // namespace gatehouse
