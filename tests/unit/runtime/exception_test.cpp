// sdk/runtime is linked in, so the C++ runtime takes these exceptions' memory from it.
#include <gtest/gtest.h>

#include <cxxabi.h>
#include <dlfcn.h>
#include <malloc.h>

#include <array>
#include <memory>

namespace {

TEST(ExceptionMemory, ThisProgramReplacesTheRuntimes) {
    for (const char* name : {"__cxa_allocate_exception", "__cxa_free_exception", "__cxa_allocate_dependent_exception",
                             "__cxa_free_dependent_exception"})
        EXPECT_NE(dlsym(RTLD_DEFAULT, name), dlsym(RTLD_NEXT, name)) << name;
}

TEST(ExceptionMemory, TheHeaderFitsTheBlockBeforeTheObjectAndTheReserve) {
    auto* const object = static_cast<char*>(abi::__cxa_allocate_exception(sizeof(std::bad_alloc)));
    auto* const header = reinterpret_cast<char*>(abi::__cxa_init_primary_exception(object, nullptr, nullptr));
    EXPECT_GE(malloc_usable_size(header), static_cast<std::size_t>(object - header) + sizeof(std::bad_alloc));
    EXPECT_LE(object - header, 192);
    abi::__cxa_free_exception(object);
}

TEST(ExceptionMemory, ALargeExceptionIsWholeAlignedAndDestroyedAfterItsLastThrow) {
    struct Large : std::exception {
        std::shared_ptr<int> owned;
        std::array<char, 5000> bytes{};
    };
    const auto shared = std::make_shared<int>();
    std::exception_ptr kept;
    try {
        throw Large();
    } catch (Large& large) {
        EXPECT_EQ(reinterpret_cast<std::uintptr_t>(&large) % alignof(std::max_align_t), 0U);
        large.owned = shared;
        large.bytes.fill('x');
        kept = std::current_exception();
    }
    try {
        std::rethrow_exception(kept);
    } catch (const Large& large) {
        kept = nullptr;
        EXPECT_EQ(large.bytes.back(), 'x');
        EXPECT_EQ(shared.use_count(), 2);
    }
    EXPECT_EQ(shared.use_count(), 1);
}

} // namespace
