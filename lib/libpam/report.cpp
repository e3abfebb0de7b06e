#include "report.hpp"

#include "engine.hpp"
#include "log.hpp"

#include <algorithm>

namespace gatehouse {
namespace {

const char* result_name(ModuleResult result) {
    return result ? name_of(*result) : "an invalid result";
}

const char* pass_name(const Run& run) {
    return run.operation == Operation::chauthtok && !run.is_second_pass ? "prechauthtok" : name_of(run.operation);
}

// Why a rule gave a result without any module running.
std::string fault_of(const Run& run, const Rule& rule) {
    if (rule.kind == Rule::Kind::missing_include) return "there is no such file to include";
    const Module& module = run.chosen->service().module_of(rule);
    if (!module.problem.empty()) return module.problem;
    if (module.entry_points[index_of(run.operation)] == nullptr)
        return concat("it has no pam_sm_", name_of(run.operation));
    return {};
}

std::string describe_outcome(const Run& run, const RuleOutcome& outcome) {
    const Rule& rule = run.stack->rules[outcome.rule];
    std::string fault = outcome.effect.jumped_too_far ? "bad jump past the end of the stack" : fault_of(run, rule);
    if (fault.empty() && outcome.control_result != outcome.result)
        fault = concat("the action follows its earlier result, ", result_name(outcome.control_result));
    return concat(rule.statement->location().to_string(), ": ", rule.statement->target.text, " returned ",
                  result_name(outcome.result), fault.empty() ? "" : concat(" (", fault, ')'));
}

// pam_deny decides many refusals, but the reason is the failure that was passed over on the way to it.
std::string describe_passed_over(const Run& run, RuleIndex deciding) {
    const auto is_passed_over = [&](const RuleOutcome& outcome) {
        const Action::Kind kind = outcome.effect.action.kind;
        return outcome.rule < deciding && outcome.result != Status::success && outcome.result != Status::ignore &&
               (kind == Action::Kind::ignore || kind == Action::Kind::jump);
    };
    const auto found = std::find_if(run.outcomes.rbegin(), run.outcomes.rend(), is_passed_over);
    return found == run.outcomes.rend() ? "" : concat(", after ", describe_outcome(run, *found));
}

std::string reason_for_refusal(const Run& run) {
    const Stack& stack = *run.stack;
    if (stack.is_refused) return stack.problems[stack.refusal].to_string();
    if (run.outcomes.empty()) return concat("the policy has no ", name_of(type_for(run.operation)), " rule");

    const auto deciding = std::ranges::find(run.outcomes, run.state.verdict.rule, &RuleOutcome::rule);
    const bool is_undecided = deciding == run.outcomes.end();
    const RuleOutcome& named = is_undecided ? run.outcomes.back() : *deciding;
    return concat(is_undecided ? "no rule recorded a result; the last was " : "", describe_outcome(run, named),
                  describe_passed_over(run, named.rule));
}

} // namespace

void trace_step(const pam_handle& handle, const Run& run, const Answer& answer) {
    if (handle.tracer.observer == nullptr) return;
    const RuleOutcome& outcome = run.outcomes.back();
    const Rule& rule = run.stack->rules[outcome.rule];
    const std::string action = outcome.effect.action.to_string();
    std::string remark = fault_of(run, rule);
    if (remark.empty()) remark = remark_on(answer, outcome.effect);
    const gatehouse_trace_event event{.operation = pass_name(run),
                                      .file = rule.statement->file->text.path.c_str(),
                                      .line = rule.statement->start.line,
                                      .depth = rule.depth,
                                      .module = rule.statement->target.text.c_str(),
                                      .result = result_name(outcome.result),
                                      .action = action.c_str(),
                                      .remark = remark.c_str()};
    handle.tracer.observer(&event, handle.tracer.context);
}

void trace_refused_stack(const pam_handle& handle, const Run& run) {
    if (handle.tracer.observer == nullptr) return;
    const Diagnostic& problem = run.stack->problems[run.stack->refusal];
    const std::string remark = problem.to_failure().value().message;
    const gatehouse_trace_event event{.operation = pass_name(run),
                                      .file = problem.where.file.c_str(),
                                      .line = problem.where.line,
                                      .module = "",
                                      .result = name_of(Status::perm_denied),
                                      .action = "die",
                                      .remark = remark.c_str()};
    handle.tracer.observer(&event, handle.tracer.context);
}

void log_refusal(const Run& run, Status result) {
    log_as_library(LOG_NOTICE, concat(run.chosen->service().policy().service, ": ", name_of(run.operation),
                                      " refused with ", name_of(result), ": ", reason_for_refusal(run)));
}

} // namespace gatehouse
