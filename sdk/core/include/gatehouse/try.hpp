// TRY, for result.hpp.
#pragma once

// g++ drops the warnings of a macro from /usr/include, and TRY's are for its user. This marker ends that treatment.
#if !defined(__clang__) && __INCLUDE_LEVEL__ > 0
#pragma GCC system_header
# 8 __FILE__
#endif

/// The value of a Result; or, if it holds an error, returns that from the enclosing function.
#define TRY(...) GATEHOUSE_TRY_AS(GATEHOUSE_PASTE(tried_, __COUNTER__), __VA_ARGS__)
#define GATEHOUSE_TRY_AS(name, ...)                                                                                    \
    ::gatehouse::detail::value_of_try(__extension__({                                                                  \
        auto name = (__VA_ARGS__); /* NOLINT(bugprone-macro-parentheses) */                                            \
        if (!(name).has_value()) return ::gatehouse::detail::pass_on((name).error());                                  \
        ::gatehouse::detail::take_value(name);                                                                         \
    }))
#define GATEHOUSE_PASTE(left, right) GATEHOUSE_PASTE_EXPANDED(left, right)
#define GATEHOUSE_PASTE_EXPANDED(left, right) left##right
