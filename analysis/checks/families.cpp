#include "families.hpp"

#include "engine.hpp"

namespace gatehouse::analysis {
namespace {

constexpr std::size_t most_trace_notes = 12;

} // namespace

Diagnostic& StackCheck::error(RuleIndex rule, const char* name, std::string message, std::string help) const {
    const Statement& statement = model.statement(rule);
    found.push_back(statement.error_at(statement.target.span, name, std::move(message), std::move(help)));
    found.back().included_from = model.stack->include_chain(model.stack->rules[rule].inclusion);
    return found.back();
}

Diagnostic& StackCheck::warn(RuleIndex rule, const char* name, std::string message, std::string help) const {
    Diagnostic& diagnostic = error(rule, name, std::move(message), std::move(help));
    diagnostic.severity = Severity::warning;
    return diagnostic;
}

void point_at(Diagnostic& diagnostic, Span span) {
    diagnostic.where.line = span.line;
    diagnostic.where.column = span.column;
    diagnostic.length = span.length;
}

void add_trace_notes(Diagnostic& diagnostic, const Model& model, const Trace& trace) {
    const std::size_t first = trace.steps.size() - std::min(trace.steps.size(), most_trace_notes);
    for (std::size_t at = first; at < trace.steps.size(); ++at) {
        const TraceStep& taken = trace.steps[at];
        const std::string remark = remark_on(taken.answer, taken.effect);
        diagnostic.notes.push_back(concat("step ", at + 1, ": ", model.label(taken.rule), " returns ",
                                          name_of(taken.result()), " -> ", action_text(taken.effect),
                                          remark.empty() ? "" : "; ", remark, " (",
                                          model.statement(taken.rule).location().to_string(), ')'));
    }
    diagnostic.notes.push_back(concat("the stack returns ", name_of(trace.result)));
}

} // namespace gatehouse::analysis
