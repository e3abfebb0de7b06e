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

using Failure = tl::unexpected<Error>;

namespace detail {
/// A value that can itself say "no". Whoever tests its Result probably meant to test the value.
template <typename T>
concept tells_success = requires(const T& value) { value.is_success(); };
template <typename T>
inline constexpr bool is_answer = std::is_same_v<T, bool> || std::is_same_v<T, Status> || tells_success<T>;
template <typename T>
inline constexpr bool is_answer<std::optional<T>> = true;

template <typename T, bool IsTemporary>
concept misleads_as_condition = std::is_same_v<T, bool> || (IsTemporary && is_answer<T>);
} // namespace detail

#define GATEHOUSE_TESTS_ONLY_FOR_ERROR                                                                                 \
    deprecated("this is true whenever there is no error, even for the answer 'no': "                                   \
               "write TRY(...) for the answer, or has_value()")

template <typename T = void>
class Result;

namespace detail {
template <typename Other>
auto as_result(Other other) {
    if constexpr (std::is_same_v<typename Other::error_type, Error>)
        return Result<typename Other::value_type>(std::move(other));
    else
        return other;
}
} // namespace detail

// NOLINTBEGIN(bugprone-macro-parentheses)
#define GATEHOUSE_GIVING_RESULT(function, qualifiers)                                                                  \
    template <typename Function>                                                                                       \
    auto function(Function&& apply) qualifiers {                                                                       \
        return detail::as_result(static_cast<Expected qualifiers>(*this).function(std::forward<Function>(apply)));     \
    }
#define GATEHOUSE_WRAP(function)                                                                                       \
    GATEHOUSE_GIVING_RESULT(function, &) GATEHOUSE_GIVING_RESULT(function, const&) GATEHOUSE_GIVING_RESULT(function, &&)
// NOLINTEND(bugprone-macro-parentheses)

/// A value or an error. The compiler warns of each use that could take a refusal for a grant.
template <typename T>
class [[nodiscard]] Result : public tl::expected<T, Error> {
public:
    using Expected = tl::expected<T, Error>;
    using Expected::Expected;

    Result() = default;
    [[deprecated("an empty Outcome means success: name the Status")]] Result()
        requires std::is_same_v<T, Status>
    {}
    // NOLINTBEGIN(google-explicit-constructor): it stands wherever its base does
    Result(const Expected& other) : Expected(other) {}
    Result(Expected&& other) : Expected(std::move(other)) {}
    // NOLINTEND(google-explicit-constructor)

    GATEHOUSE_WRAP(map)
    GATEHOUSE_WRAP(transform)
    GATEHOUSE_WRAP(map_error)
    GATEHOUSE_WRAP(or_else)

    explicit operator bool() const& { return this->has_value(); }
    explicit operator bool() const&& { return this->has_value(); }
    [[GATEHOUSE_TESTS_ONLY_FOR_ERROR]] explicit operator bool() const&
        requires detail::misleads_as_condition<T, false>
    {
        return this->has_value();
    }
    [[GATEHOUSE_TESTS_ONLY_FOR_ERROR]] explicit operator bool() const&&
        requires detail::misleads_as_condition<T, true>
    {
        return this->has_value();
    }
};

#undef GATEHOUSE_WRAP
#undef GATEHOUSE_GIVING_RESULT
#undef GATEHOUSE_TESTS_ONLY_FOR_ERROR

} // namespace gatehouse

// So that a function which returns a Result can be given to and_then().
template <typename T>
struct tl::detail::is_expected_impl<gatehouse::Result<T>> : std::true_type {};

namespace gatehouse {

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
Result<T> with_context(tl::expected<T, Error> result, std::string_view context) {
    if (!result) result.error().message = concat(context, ": ", result.error().message);
    return result;
}

/// Chooses what the module returns for an error that has not chosen yet.
template <typename T>
Result<T> with_status(tl::expected<T, Error> result, Status status) {
    if (!result && !result.error().status) result.error().status = status;
    return result;
}

namespace detail {
template <typename T>
T take_value(tl::expected<T, Error>& result) {
    return std::move(*result);
}
struct NoValue {};
inline NoValue take_value(tl::expected<void, Error>& /*result*/) {
    return {};
}

// g++ is silent about a statement expression's unused value, so TRY ends in one of these.
template <typename T>
[[gnu::always_inline]] inline T value_of_try(T&& value) {
    return std::forward<T>(value);
}
template <tells_success T>
[[nodiscard("TRY passes up only an error, and this may be a failure")]] inline T value_of_try(T&& ending) {
    return std::forward<T>(ending);
}
inline void value_of_try(NoValue /*nothing*/) {}
[[nodiscard("TRY passes up only an error, and this answer may be 'no'")]] inline bool value_of_try(bool answer) {
    return answer;
}
[[nodiscard("TRY passes up only an error, and this Status may be a refusal")]] inline Status
value_of_try(Status answer) {
    return answer;
}

[[gnu::cold, gnu::noinline]] inline Failure pass_on(Error& error) {
    return Failure(std::move(error));
}
} // namespace detail

} // namespace gatehouse

#include <gatehouse/try.hpp>
