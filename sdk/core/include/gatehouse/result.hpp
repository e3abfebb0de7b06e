// Errors as values. They gather context on the way up and keep their code.
#pragma once

#include <gatehouse/status.hpp>
#include <gatehouse/text.hpp>

#include <tl/expected.hpp>

#include <cerrno>
#include <optional>
#include <string>
#include <utility>

namespace gatehouse {

/// A place in a file. Lines and columns count from 1, columns in bytes; 0 means the whole.
struct Location {
    std::string file;
    unsigned line = 0;
    unsigned column = 0;

    /// "file:line:column", without the parts that are 0.
    [[nodiscard]] std::string to_string() const;
    bool operator==(const Location&) const = default;
};

struct Error {
    std::string message;          ///< Empty when there is nothing to log.
    int code = 0;                 ///< The errno behind it, if any.
    std::optional<Status> status; ///< What a module returns for it; system_err if unset.
    Location where;               ///< Set for a fault in a file's text.

    /// The message, after the location if there is one.
    [[nodiscard]] std::string to_string() const;
};

template <typename T = void>
using Result = tl::expected<T, Error>;
using Failure = tl::unexpected<Error>;

// Cold, so that the compiler keeps the paths that fail out of the pages that a login touches.
[[nodiscard, gnu::cold]] Failure fail(std::string message);
[[nodiscard, gnu::cold]] Failure fail(Status status, std::string message = {});
[[nodiscard, gnu::cold]] Failure fail_at(Location where, std::string message);
/// "ACTION: the text of CODE".
[[nodiscard, gnu::cold]] Failure fail_code(int code, std::string_view action);

/// fail_code() for errno, which is read before the parts are joined: fail_errno("cannot open ", path).
template <typename... Parts>
[[nodiscard, gnu::cold]] Failure fail_errno(const Parts&... parts) {
    const int code = errno;
    return fail_code(code, concat(parts...));
}

/// Puts "CONTEXT: " before the message of an error.
template <typename T>
Result<T> with_context(Result<T> result, std::string_view context) {
    if (!result) result.error().message = concat(context, ": ", result.error().message);
    return result;
}

/// Chooses what the module returns for an error that has not chosen yet.
template <typename T>
Result<T> with_status(Result<T> result, Status status) {
    if (!result && !result.error().status) result.error().status = status;
    return result;
}

namespace detail {
template <typename T>
T take_value(Result<T>& result) {
    return std::move(*result);
}
inline void take_value(Result<>& /*result*/) {}
[[gnu::cold, gnu::noinline]] inline Failure pass_on(Error& error) {
    return Failure(std::move(error));
}
} // namespace detail

} // namespace gatehouse

/// The value of a Result; or, if it holds an error, returns that from the enclosing function.
#define TRY(...) GATEHOUSE_TRY_AS(GATEHOUSE_PASTE(tried_, __COUNTER__), __VA_ARGS__)
#define GATEHOUSE_TRY_AS(name, ...)                                                                                    \
    __extension__({                                                                                                    \
        auto name = (__VA_ARGS__); /* NOLINT(bugprone-macro-parentheses) */                                            \
        if (!(name)) return ::gatehouse::detail::pass_on((name).error());                                              \
        ::gatehouse::detail::take_value(name);                                                                         \
    })
#define GATEHOUSE_PASTE(left, right) GATEHOUSE_PASTE_EXPANDED(left, right)
#define GATEHOUSE_PASTE_EXPANDED(left, right) left##right
