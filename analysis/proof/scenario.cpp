#include "scenario.hpp"

#include <set>

namespace gatehouse::analysis {
namespace {

constexpr std::size_t mark_values = 8;

Trace run_stack(const Stack& stack, const std::function<Answer(RuleIndex)>& answer_at) {
    Trace trace;
    State state = start(stack);
    while (!is_finished(stack, state)) {
        const RuleIndex rule = state.position;
        const Answer answer = answer_at(rule);
        trace.steps.push_back({rule, answer, step(stack, state, answer)});
    }
    trace.result = result_of(state);
    return trace;
}

Trace run_of(const Model& model, const ResultChooser& result_at) {
    return run_stack(*model.stack, [&](RuleIndex rule) { return Answer{result_at(rule)}; });
}

struct Visit {
    NodeIndex node = 0;
    Marks marks = 0;
    std::size_t previous = 0;
    const Edge* edge = nullptr;
};

// The path is run again through the evaluator, which gives the exact statuses that the graph merges.
Scenario scenario_ending_at(const Model& model, const Query& query, const std::vector<Visit>& visits,
                            std::size_t last) {
    std::vector<Status> results(model.size());
    std::vector<Status> earlier_results(model.size());
    for (; last != 0; last = visits[last].previous) {
        const Edge& edge = *visits[last].edge;
        if (!edge.results.empty())
            results[edge.rule] = (edge.results & query.allowed[edge.rule]).typical(model.operation);
        if (edge.earlier) earlier_results[edge.rule] = *edge.earlier;
    }
    std::optional<Trace> earlier;
    if (model.earlier) earlier = run_of(*model.earlier, [&](RuleIndex rule) { return earlier_results[rule]; });
    return walk(model, [&](RuleIndex rule) { return results[rule]; }, std::move(earlier));
}

} // namespace

Scenario walk(const Model& model, const ResultChooser& result_at, std::optional<Trace> earlier) {
    std::vector<ModuleResult> earlier_results(model.size());
    if (earlier)
        for (const TraceStep& taken : earlier->steps) earlier_results[taken.rule] = taken.result();
    return {run_stack(*model.stack,
                      [&](RuleIndex rule) {
                          const Status result = result_at(rule);
                          return Answer{result, earlier_results[rule].value_or(result), model.jump_records};
                      }),
            std::move(earlier)};
}

std::optional<Scenario> shortest_scenario(const Model& model, const Query& query) {
    std::vector<bool> is_seen(model.graph.nodes.size() * mark_values);
    std::vector<Visit> visits{{}};
    for (std::size_t next = 0; next < visits.size(); ++next) {
        const Visit visit = visits[next];
        const Node& node = model.graph.nodes[visit.node];
        if (node.edges.empty() && query.is_goal(visit.marks, node.is_success))
            return scenario_ending_at(model, query, visits, next);
        for (const Edge& edge : node.edges) {
            if (!edge.is_open(query.allowed)) continue;
            const std::optional<Marks> marks = edge.results.empty() ? visit.marks : query.follow(visit.marks, edge);
            if (!marks || is_seen[edge.to * mark_values + *marks]) continue;
            is_seen[edge.to * mark_values + *marks] = true;
            visits.push_back({edge.to, *marks, next, &edge});
        }
    }
    return std::nullopt;
}

std::optional<Scenario> success_without(const Model& model, Outcomes allowed,
                                        const std::function<bool(const Edge&)>& is_forbidden) {
    return shortest_scenario(model, {std::move(allowed), [&](Marks marks, const Edge& edge) {
                                         return is_forbidden(edge) ? std::nullopt : std::optional(marks);
                                     }});
}

Status best_result(const Model& model, RuleIndex rule, ResultSet results) {
    // An ordinary user is not the one whom a trust rule lets through.
    if (model.operation == Operation::authenticate && model.role(rule) == Role::trust && !results.is_single())
        results = results - ResultSet{Status::success};
    const ResultSet harmless = results & ResultSet{Status::success, Status::ignore};
    return (harmless.empty() ? results : harmless).typical(model.operation);
}

Scenario best_case(const Model& model, const Outcomes& allowed) {
    std::optional<Trace> earlier;
    if (model.earlier) {
        const auto best_earlier = [&](RuleIndex rule) {
            return best_result(*model.earlier, rule, model.earlier->possible[rule]);
        };
        earlier = run_of(*model.earlier, best_earlier);
    }
    return walk(model, [&](RuleIndex rule) { return best_result(model, rule, allowed[rule]); }, std::move(earlier));
}

std::string remedy_for_best_case(const Model& model, const Trace& trace) {
    for (const TraceStep& taken : trace.steps) {
        const Action::Kind action = taken.effect.action.kind;
        if (taken.effect.jumped_too_far) return "shorten the jump that leaves the stack";
        if (action != Action::Kind::bad && action != Action::Kind::die) continue;
        const std::string place =
            concat(model.label(taken.rule), " at ", model.statement(taken.rule).location().to_string());
        if (taken.result() == Status::ignore || taken.result() == Status::success)
            return concat("give ", place, " another action for '", name_of(taken.result()), "', such as ",
                          taken.result() == Status::ignore ? "ignore=ignore" : "success=ok");
        if (model.is_missing(taken.rule) || !model.is_module(taken.rule)) return concat("install or remove ", place);
        return concat("let a success stop before ", place, ", or jump over it");
    }
    return concat("no rule records a success: have the jump land on '", name_of(type_for(model.operation)),
                  " required pam_permit.so', or use success=done");
}

std::string action_text(const Effect& effect) {
    return concat(effect.action.to_string(), effect.stopped ? ", stops here" : "");
}

std::vector<std::string> unknown_modules_in(const Model& model, const Trace& trace) {
    std::set<std::string> names;
    for (const TraceStep& taken : trace.steps)
        if (model.is_unknown(taken.rule) && !model.possible[taken.rule].is_single())
            names.insert(model.name(taken.rule));
    return {names.begin(), names.end()};
}

const Statement* include_that_ends_early(const Model& model, const Trace& trace, RuleIndex wanted) {
    const Stack& stack = *model.stack;
    for (const TraceStep& taken : trace.steps) {
        if (!taken.effect.stopped || wanted <= taken.rule || wanted >= stack.end_of_level(taken.rule)) continue;
        const Statement* outermost = nullptr;
        for (std::uint32_t at = stack.rules[taken.rule].inclusion; at != no_rule && stack.inclusions[at].end <= wanted;
             at = stack.inclusions[at].outer)
            outermost = stack.inclusions[at].statement;
        return outermost;
    }
    return nullptr;
}

} // namespace gatehouse::analysis
