// What every fuzz target shares:
//
//     FUZZ_TARGET(bytes) { fuzz::require(parse(bytes).size() <= bytes.size()); }
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string_view>

namespace fuzz {

// The sanitizer's stack trace names the promise that was broken.
inline void require(bool promise) {
    if (!promise) std::abort();
}

} // namespace fuzz

#define FUZZ_TARGET(bytes)                                                                                             \
    static void fuzz_one(std::string_view);                                                                            \
    extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {                                \
        fuzz_one({reinterpret_cast<const char*>(data), size});                                                         \
        return 0;                                                                                                      \
    }                                                                                                                  \
    static void fuzz_one(std::string_view bytes)
