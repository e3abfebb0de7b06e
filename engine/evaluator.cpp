#include "evaluator.hpp"

#include <algorithm>

namespace gatehouse {
namespace {

// Goes to a rule, entering the substacks that begin there.
void move_to(const Stack& stack, State& state, RuleIndex target) {
    for (; target < stack.rules.size() && stack.rules[target].kind == Rule::Kind::substack; ++target)
        state.on_entry[stack.rules[target].depth] = state.verdict;
    state.position = target;
    // What is left behind is forgotten, so that equal futures are equal states.
    const std::size_t depth = is_finished(stack, state) ? 0 : stack.rules[target].depth;
    std::ranges::fill(std::span(state.on_entry).subspan(depth), StackVerdict{});
}

// Returns whether the rule counts as a grantor.
bool record_acceptance(State& state, Status result, bool was_replayed) {
    StackVerdict& verdict = state.verdict;
    const bool is_open = verdict.kind == StackVerdict::Kind::undecided ||
                         (verdict.kind == StackVerdict::Kind::accepted && verdict.status == Status::success);
    // A module that had something to say to authenticate may have nothing to add to setcred.
    const bool abstains = was_replayed && result == Status::ignore;
    if (is_open && !abstains) verdict = {StackVerdict::Kind::accepted, result, state.position};
    return verdict.kind == StackVerdict::Kind::accepted && result == Status::success;
}

void record_failure(State& state, Status result) {
    if (state.verdict.kind == StackVerdict::Kind::failed) return;
    state.verdict = {StackVerdict::Kind::failed, result == Status::ignore ? Status::perm_denied : result,
                     state.position};
}

bool records_result(Action action, const Answer& answer) {
    if (action.kind == Action::Kind::jump) return answer.jump_records;
    return action.kind != Action::Kind::ignore && action.kind != Action::Kind::reset;
}

} // namespace

State start(const Stack& stack) {
    State state;
    move_to(stack, state, stack.is_refused ? static_cast<RuleIndex>(stack.rules.size()) : 0);
    return state;
}

Effect step(const Stack& stack, State& state, Answer answer) {
    const Rule& rule = stack.rules[state.position];
    Effect effect;
    Status result = Status::perm_denied;
    if (answer.control_result) {
        const Action action = rule.statement->control.on(*answer.control_result);
        if (answer.result) result = *answer.result;
        // A number that is no result does no harm where the earlier result has chosen to pass over it.
        if (answer.result || !records_result(action, answer)) effect.action = action;
    }
    const bool was_replayed = answer.control_result != answer.result;

    std::optional<RuleIndex> target = rule.next;
    switch (effect.action.kind) {
        using enum Action::Kind;
    case ignore: break;
    case ok:
    case done:
        effect.is_grantor = record_acceptance(state, result, was_replayed);
        effect.stopped = effect.action.kind == done && state.verdict.kind == StackVerdict::Kind::accepted;
        break;
    case bad:
    case die:
        record_failure(state, result);
        effect.stopped = effect.action.kind == die;
        break;
    case reset: state.verdict = rule.depth == 0 ? StackVerdict{} : state.on_entry[rule.depth - 1U]; break;
    case jump:
        if (answer.jump_records) effect.is_grantor = record_acceptance(state, result, was_replayed);
        target = stack.jump_target(state.position, effect.action.distance);
        effect.jumped_too_far = !target;
        if (!target) state.verdict = {StackVerdict::Kind::failed, Status::perm_denied, state.position};
        break;
    }
    move_to(stack, state, target && !effect.stopped ? *target : stack.end_of_level(state.position));
    return effect;
}

Effect fail_outright(const Stack& stack, State& state, Status result) {
    record_failure(state, result);
    move_to(stack, state, static_cast<RuleIndex>(stack.rules.size()));
    return {.action = {Action::Kind::die}, .stopped = true};
}

Status result_of(const State& state) {
    const bool is_false_success =
        state.verdict.status == Status::success && state.verdict.kind != StackVerdict::Kind::accepted;
    return is_false_success ? Status::perm_denied : state.verdict.status;
}

} // namespace gatehouse
