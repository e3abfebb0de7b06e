// The test kit: a module is run by the real library, from a policy of its own, and needs no root.
//
//     const TemporaryPolicy policy("auth required " MODULE_PATH " quiet");
//     const Transaction login{.user = "alice", .answers = {"secret"}};
//     EXPECT_EQ(run(policy, login).status, Status::success);
//     EXPECT_EQ(sweep(policy, login, Fault::allocation).problems, Problems());
//
// It works with any test framework. What it cannot set up is a std::runtime_error.
#pragma once

#include <gatehouse/call.hpp>

#include <functional>
#include <map>
#include <vector>

namespace gatehouse::test_kit {

/// A private directory with the policy of one service, removed with all that is in it.
class TemporaryPolicy {
public:
    static constexpr const char* service = "test";

    /// "@DIR@" in the rules stands for the directory.
    explicit TemporaryPolicy(std::string_view rules);
    TemporaryPolicy(const TemporaryPolicy&) = delete;
    TemporaryPolicy& operator=(const TemporaryPolicy&) = delete;
    ~TemporaryPolicy();

    [[nodiscard]] const std::string& directory() const { return directory_; }
    // Files in it, for the module to read and change.
    void write(std::string_view name, std::string_view text, mode_t mode = 0600) const;
    [[nodiscard]] std::string read(std::string_view name) const;

private:
    std::string directory_;
};

/// What the application does. It stops at the first operation that fails, and skips the delay after a failure.
struct Transaction {
    std::string user;                 ///< If empty, the module has to ask.
    std::vector<std::string> answers; ///< To the prompts, in order. One prompt more is a conversation error.
    std::vector<Operation> operations{Operation::authenticate};
    std::map<Item, std::string> items;
};

struct Report {
    Status status = Status::abort;
    std::vector<std::string> prompts;
    std::vector<std::string> messages;    ///< Information and errors.
    std::vector<std::string> environment; ///< As NAME=VALUE, after a success.
};

Report run(const TemporaryPolicy& policy, const Transaction& transaction);

enum class Fault : std::uint8_t {
    allocation,     ///< The Nth allocation fails.
    exhaustion,     ///< It and all after it fail.
    system_call,    ///< The Nth system call fails.
    interruption,   ///< The Nth system call that a signal can interrupt gives EINTR.
    conversation,   ///< Each message in turn gets each kind of bad reply.
    cancellation,   ///< The thread is cancelled at the Nth allocation; the conversation is a cancellation point.
    descriptors,    ///< Only N - 1 descriptors are free.
    closed_streams, ///< The standard descriptors whose bits are set in N are closed.
    signals,        ///< A timer signal without SA_RESTART comes every N * 100 microseconds.
};

/// Each names the trial, what went wrong and where the fault struck.
using Problems = std::vector<std::string>;

struct SweepReport {
    Status clean_status = Status::abort; ///< With no fault.
    long trials = 0;
    long changed = 0; ///< How many trials ended with another status.
    Problems problems;
};

/// Runs the transaction once for each point at which the fault can strike, each time in a new child and after `reset`.
/// It is a problem if a child crashes, hangs, leaks memory or a descriptor, is left with another identity, or succeeds
/// where the clean run does not. A program that calls this gets the kit's malloc, so it cannot have a sanitizer's.
SweepReport sweep(const TemporaryPolicy& policy, const Transaction& transaction, Fault fault,
                  std::function<void()> reset = {});

} // namespace gatehouse::test_kit
