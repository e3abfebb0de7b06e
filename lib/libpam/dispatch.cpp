#include "dispatch.hpp"

#include "audit.hpp"
#include "fail_delay.hpp"
#include "log.hpp"
#include "report.hpp"

#include <gatehouse/scope_exit.hpp>
#include <gatehouse/scratch_memory.hpp>

namespace gatehouse {
namespace {

ModuleResult call_module(pam_handle& handle, Run& run, int flags) {
    const Rule& rule = run.stack->rules[run.state.position];
    if (rule.kind == Rule::Kind::missing_include) return Status::perm_denied;
    const Module& module = run.chosen->service().module_of(rule);
    const EntryPoint function = module.entry_points[index_of(run.operation)];
    if (function == nullptr) return Status::module_unknown;

    const std::span<const char*> arguments = run.chosen->arguments_of(*rule.statement);
    const ActiveModule active{&module, run.operation, Arguments(arguments)};
    run.chosen->note_call(module);
    handle.active = &active;
    const int code = function(&handle, flags, static_cast<int>(arguments.size()), arguments.data());
    handle.active = nullptr;
    return status_from_int(code);
}

bool fails_the_stack(const Run& run, RuleIndex position) {
    const Rule& rule = run.stack->rules[position];
    return rule.kind == Rule::Kind::module && run.chosen->service().module_of(rule).fails_the_stack;
}

// Runs the rest of the stack, or stops at a rule that answers incomplete.
Status run_rules(pam_handle& handle, Run& run, int flags) {
    if (run.stack->is_refused) trace_refused_stack(handle, run);
    while (!is_finished(*run.stack, run.state)) {
        const RuleIndex position = run.state.position;
        const ModuleResult result = call_module(handle, run, flags);
        if (result == Status::incomplete) return Status::incomplete;
        const Answer answer = run.chosen->answer_for(run.operation, position, result);
        const Effect effect = fails_the_stack(run, position)
                                  ? fail_outright(*run.stack, run.state, Status::module_unknown)
                                  : step(*run.stack, run.state, answer);
        run.outcomes.push_back({position, result, effect, answer.control_result});
        trace_step(handle, run, answer);
    }
    return result_of(run.state);
}

Status run_passes(pam_handle& handle, Run& run, int flags) {
    if (run.operation != Operation::chauthtok) return run_rules(handle, run, flags);
    if (!run.is_second_pass) {
        const Status ready = run_rules(handle, run, flags | PAM_PRELIM_CHECK);
        if (ready != Status::success) return ready;
        run.is_second_pass = true;
        run.state = start(*run.stack);
        run.outcomes.clear();
    }
    return run_rules(handle, run, flags | PAM_UPDATE_AUTHTOK);
}

// These two start and end without tokens. One that is set in another operation stays for the session's modules.
bool asks_for_passwords(Operation operation) {
    return operation == Operation::authenticate || operation == Operation::chauthtok;
}

void forget_tokens(pam_handle& handle) {
    handle.items.wipe_tokens();
    handle.is_token_verified = false;
}

// The tokens are wiped also when a module throws or its thread is cancelled.
Status run_as_module(pam_handle& handle, Run& run, int flags) {
    Status result = Status::abort;
    handle.is_in_module = true;
    const ScopeExit leave([&] {
        handle.is_in_module = false;
        handle.active = nullptr;
        if (result == Status::incomplete) return;
        if (asks_for_passwords(run.operation)) forget_tokens(handle);
        wipe_scratch_memory();
    });
    result = run_passes(handle, run, flags);
    return result;
}

Run resume_or_begin(pam_handle& handle, Operation operation) {
    if (auto suspended = std::exchange(handle.suspended, std::nullopt)) return std::move(*suspended);
    if (asks_for_passwords(operation)) forget_tokens(handle);
    const Stack& stack = handle.chosen->service().policy().stack(type_for(operation));
    Run run{.operation = operation, .chosen = handle.chosen, .stack = &stack, .state = start(stack)};
    run.outcomes.reserve(stack.rules.size());
    return run;
}

int abort_operation(pam_handle& handle, Operation operation, int flags, const char* reason) {
    audit_aborted(handle, operation, flags);
    return misuse(&handle, name_of(operation), reason, PAM_ABORT);
}

} // namespace

int perform(pam_handle& handle, Operation operation, int flags) {
    if (handle.suspended && handle.suspended->operation != operation)
        return abort_operation(handle, operation, flags, "another operation is waiting to be resumed");
    if (!handle.suspended && !handle.chosen)
        return abort_operation(handle, operation, flags, "the service has no usable policy");

    Run run = resume_or_begin(handle, operation);
    Status result = run_as_module(handle, run, flags);
    if (result == Status::incomplete) {
        // No verdict has been given yet, so a record that cannot be sent changes nothing.
        audit_run(handle, run, flags, result);
        handle.suspended = std::move(run);
        return PAM_INCOMPLETE;
    }
    if (result != Status::success) log_refusal(run, result);
    // A password that has been changed cannot be taken back, and the user must be told which one works.
    const bool is_irrevocable = run.operation == Operation::chauthtok && result == Status::success;
    if (!audit_run(handle, run, flags, result) && !is_irrevocable) result = Status::system_err;
    if (asks_for_passwords(operation)) await_fail_delay(handle, result);
    return to_int(result);
}

} // namespace gatehouse
