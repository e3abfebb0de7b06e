// Random bytes for salts, temporary names and delays. It does not wait for the kernel's pool, so it is not for keys.
#pragma once

#include <gatehouse/result.hpp>

#include <span>

namespace gatehouse {

/// From getrandom(2), or from /dev/urandom where an old kernel or a container's filter refuses that.
Result<> fill_randomly(std::span<char> bytes);

/// An integer, or an array of them.
template <typename T>
Result<T> random_value() {
    T value{};
    TRY(fill_randomly({reinterpret_cast<char*>(&value), sizeof(value)}));
    return value;
}

} // namespace gatehouse
