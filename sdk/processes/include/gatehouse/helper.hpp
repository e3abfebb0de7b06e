// The one launcher of other programs. Defends against the host's environment, descriptors and signal handling reaching
// a helper, and against a helper that blocks the host.
//
//     const Ending ending = TRY(run_helper({.arguments = {"/usr/bin/make", "-C", "/var/yp"}, .time_limit = 30s}));
//
// A supervising process stands between the two and reports how the helper ended, so it does not matter whether the
// host ignores SIGCHLD or reaps every child itself.
#pragma once

#include <gatehouse/deadline.hpp>
#include <gatehouse/fd.hpp>

#include <functional>
#include <variant>
#include <vector>

namespace gatehouse {

struct DiscardOutput {};
struct InheritOutput {};
/// Gets the output piece by piece. What the helper's own children write after it has ended is not waited for.
using CaptureOutput = std::function<void(std::string_view)>;
using HelperOutput = std::variant<DiscardOutput, InheritOutput, BorrowedFd, CaptureOutput>;

struct Helper {
    std::vector<std::string> arguments;   ///< The first is the program's path.
    std::vector<std::string> environment; ///< All of it, as NAME=VALUE.
    std::string_view input;               ///< It must fit a pipe: 4,096 bytes always do.
    HelperOutput output;                  ///< Standard output and standard error.
    std::optional<Duration> time_limit;   ///< After which its process group is killed.
    std::optional<uid_t> uid;             ///< Its real, effective and saved uid.
    /// Runs in the child before the uid changes; false, with errno, stops the launch. It may allocate, at the price of
    /// a SIGCHLD that the host otherwise never sees.
    std::function<bool()> in_child;
};

struct Ending {
    enum class Kind : std::uint8_t { exited, killed, timed_out };
    Kind kind = Kind::killed;
    int number = 0; ///< The exit code or the signal.

    [[nodiscard]] bool is_success() const { return kind == Kind::exited && number == 0; }
    /// "exit code 1", "caught signal 9" or "timed out".
    [[nodiscard]] std::string to_string() const;
};

/// Runs it in a session of its own. A program that could not be started is an error that carries the errno.
Result<Ending> run_helper(const Helper& helper);

/// The same, where any ending but exit code 0 is an error with that status.
inline Result<> require_helper_success(const Helper& helper, Status failure) {
    const Ending ending = TRY(run_helper(helper));
    if (ending.is_success()) return {};
    return fail(failure, concat(helper.arguments.front(), " failed: ", ending.to_string()));
}

} // namespace gatehouse
