// Calling the get*_r functions, whose buffer must grow until the entry fits.
#pragma once

#include <gatehouse/result.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/secret.hpp>

namespace gatehouse {

/// A passwd, group or spwd with the memory that its strings point into, which may hold a hash.
template <typename Entry>
struct NssRecord {
    Entry entry{};
    Secret strings;
};

/// look_up<passwd>(getpwnam_r, "root"); nothing if there is no such entry.
template <typename Entry, typename Function, typename Key>
Result<std::optional<NssRecord<Entry>>> look_up(Function function, Key key) {
    constexpr std::size_t largest_entry = std::size_t{64} << 20U;
    const NoCancellation held; // Name services leak memory, or keep their locks, when cancelled.
    NssRecord<Entry> record;
    for (std::size_t size = 1024; size <= largest_entry; size *= 4) {
        record.strings = Secret::with_capacity(size);
        Entry* found = nullptr;
        const int code = function(key, &record.entry, record.strings.buffer().data(), size, &found);
        if (code == 0 && found != nullptr) return record;
        if (code == 0 || code == ENOENT || code == ESRCH) return std::nullopt;
        if (code != ERANGE && code != EINTR) return fail_code(code, "cannot look up an account");
    }
    return fail_code(ERANGE, "cannot look up an account");
}

} // namespace gatehouse
