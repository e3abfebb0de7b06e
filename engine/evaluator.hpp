// What a stack does with each result. It is pure: libpam feeds it what modules return, and the analysis feeds it
// what they could return, so what pamctl says is what a login does.
#pragma once

#include "policy.hpp"

namespace gatehouse {

struct StackVerdict {
    enum class Kind : std::uint8_t {
        undecided,
        accepted, ///< By `ok` or `done`. The status need not be success.
        failed
    };

    Kind kind = Kind::undecided;
    Status status = Status::perm_denied;
    RuleIndex rule = no_rule; ///< Which rule made it so. This has no effect on what follows, and is not compared.

    bool operator==(const StackVerdict& other) const { return kind == other.kind && status == other.status; }
};

struct State {
    /// The rule to run next, never a substack; or the end of the stack.
    RuleIndex position = 0;
    StackVerdict verdict;
    /// For `reset`: the verdict on entering each enclosing substack, outermost first.
    std::array<StackVerdict, include_depth_limit> on_entry{};

    bool operator==(const State&) const = default;
};

/// What a module returned; nothing for a number that is no PAM result.
using ModuleResult = std::optional<Status>;

struct Answer {
    ModuleResult result;
    /// What the control looks up for its action. In setcred and close_session, the rule's earlier result if it has one.
    ModuleResult control_result = result;
    /// Upstream's rule for those two operations: a jump records the result as `ok` does.
    bool jump_records = false;
};

/// What one step did, for traces and logs.
struct Effect {
    Action action;
    bool is_grantor = false;     ///< Its success counted towards the verdict.
    bool stopped = false;        ///< It ended the stack, or its substack.
    bool jumped_too_far = false; ///< That fails the stack.
};

/// A refused stack starts out finished.
State start(const Stack& stack);
inline bool is_finished(const Stack& stack, const State& state) {
    return state.position == stack.rules.size();
}

/// Applies the answer of the rule at state.position, and moves on.
Effect step(const Stack& stack, State& state, Answer answer);

/// In place of a step: fails the whole stack at this rule, whatever its control and however deep in substacks.
Effect fail_outright(const Stack& stack, State& state, Status result);

/// What the application gets from a finished stack.
Status result_of(const State& state);

/// Whether the operation follows the path that an earlier one took on the same handle.
inline bool is_replay(Operation operation) {
    return operation == Operation::setcred || operation == Operation::close_session;
}

} // namespace gatehouse
