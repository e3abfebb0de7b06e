// Strings from malloc, as the C interfaces pass them.
#pragma once

#include <gatehouse/secret.hpp>

#include <cstdarg>
#include <cstdio>
#include <memory>

namespace gatehouse {

struct WipingFree {
    void operator()(char* text) const { wipe_and_free(text); }
};
using MallocText = std::unique_ptr<char, WipingFree>;

/// Null when memory is short.
__attribute__((format(printf, 1, 0))) inline MallocText print_allocated(const char* format, va_list arguments) {
    char* text = nullptr;
    return MallocText(vasprintf(&text, format, arguments) < 0 ? nullptr : text);
}

} // namespace gatehouse
