// Where control goes: jumps, and rules that it never comes to.
#include "families.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <set>

namespace gatehouse::analysis {
namespace {

std::string rules_counted(std::size_t count) {
    return concat(count, count == 1 ? " rule" : " rules");
}

// The digits of the jump if they are on the control's first line, or else the whole control.
Span span_of_jump(const Field& control, std::uint32_t distance) {
    for (const std::string_view word : split_words(control.text, " \t=")) {
        const auto offset = static_cast<unsigned>(word.data() - control.text.data()) + (control.is_bracketed ? 1U : 0U);
        if (parse_integer<std::uint32_t>(word) == distance && offset + word.size() <= control.span.length)
            return {control.span.line, control.span.column + offset, static_cast<unsigned>(word.size())};
    }
    return control.span;
}

void report_jump_past_end(const StackCheck& check, RuleIndex rule, std::uint32_t distance) {
    const Stack& stack = *check.model.stack;
    std::size_t following = 0;
    for (RuleIndex next = stack.rules[rule].next; next != stack.end_of_level(rule); next = stack.rules[next].next)
        ++following;
    Diagnostic& found =
        check.error(rule, "jump-past-end", "this jump leaves the stack, which fails it",
                    following == 0 ? "use 'done' to stop here, or 'ignore' to go on"
                                   : concat("skip at most ", following, ", or use 'done' to stop here"));
    point_at(found, span_of_jump(check.model.statement(rule).control_field, distance));
    found.label = following == 0 ? "no rule follows"
                                 : concat("only ", rules_counted(following), following == 1 ? " follows" : " follow");
    if (stack.rules[rule].parent != no_rule) found.label += " in this substack";
    if (check.is_fragment && stack.rules[rule].parent == no_rule) {
        found.severity = Severity::warning;
        found.notes.emplace_back("this matters only if a program uses the file as a service of its own");
    }
}

void check_landing(const StackCheck& check, RuleIndex rule, std::uint32_t distance, RuleIndex target) {
    const Stack& stack = *check.model.stack;
    if (target == stack.end_of_level(rule)) return;
    for (std::uint32_t at = stack.rules[target].inclusion; at != no_rule; at = stack.inclusions[at].outer) {
        const Inclusion& inclusion = stack.inclusions[at];
        if (inclusion.first <= rule || inclusion.first == target) continue;
        Diagnostic& found = check.warn(
            rule, "jump-into-include",
            concat("this jump lands in the middle of the include of ", quote(inclusion.statement->target.text)),
            "a jump counts included rules one by one; make the include a substack, which counts as one");
        point_at(found, span_of_jump(check.model.statement(rule).control_field, distance));
        found.label =
            concat("lands on ", check.model.name(target), " at ", check.model.statement(target).location().to_string());
        return;
    }
}

void check_jumps(const StackCheck& check, RuleIndex rule) {
    std::set<std::uint32_t> distances;
    for (const Action& action : check.model.statement(rule).control.actions)
        if (action.kind == Action::Kind::jump) distances.insert(action.distance);
    for (const std::uint32_t distance : distances) {
        if (const auto target = check.model.stack->jump_target(rule, distance))
            check_landing(check, rule, distance, *target);
        else
            report_jump_past_end(check, rule, distance);
    }
}

// The outermost include line that brought in `first` and nothing that runs, if there is one.
const Inclusion* dead_inclusion(const Stack& stack, RuleIndex first, RuleIndex dead_from, RuleIndex dead_to) {
    const Inclusion* outermost = nullptr;
    for (std::uint32_t at = stack.rules[first].inclusion; at != no_rule; at = stack.inclusions[at].outer)
        if (stack.inclusions[at].first >= dead_from && stack.inclusions[at].end <= dead_to)
            outermost = &stack.inclusions[at];
    return outermost;
}

// Rules [from, to) never run.
void report_unreachable(const StackCheck& check, RuleIndex from, RuleIndex to) {
    const Model& model = check.model;
    // A pam_deny that nothing reaches is a backstop, as in Debian's common-session.
    std::vector<RuleIndex> lost;
    for (RuleIndex rule = from; rule < to; ++rule)
        if (model.is_module(rule) && model.behaviours[rule]->name != "pam_deny") lost.push_back(rule);
    if (lost.empty()) return;

    Diagnostic& found = check.warn(lost.front(), "unreachable-rule",
                                   concat("this line never runs in the ", stack_name(model.operation), " stack"),
                                   "move it up, change the control that stops or jumps before it, or remove it");
    if (const Inclusion* inclusion = dead_inclusion(*model.stack, lost.front(), from, to)) {
        found.where = inclusion->statement->location();
        point_at(found, inclusion->statement->target.span);
        found.included_from = model.stack->include_chain(inclusion->outer);
    }
    if (lost.size() > 1) found.label = concat(rules_counted(lost.size()), " from here on are cut off");
    if (from > 0)
        found.notes.push_back(concat("no result leads here from ", model.label(from - 1), " (",
                                     model.statement(from - 1).location().to_string(), ") or any rule before it"));
}

void check_reachability(const StackCheck& check) {
    const Model& model = check.model;
    Outcomes allowed = model.if_installed;
    for (RuleIndex rule = 0; rule < model.size(); ++rule) allowed[rule] = allowed[rule] | model.possible[rule];
    const std::vector<bool> runs = model.graph.rules_at(model.graph.reachable_nodes(allowed), model.size());
    RuleIndex from = 0;
    for (RuleIndex rule = 0; rule <= model.size(); ++rule) {
        if (rule < model.size() && !runs[rule]) continue;
        report_unreachable(check, from, rule);
        from = rule + 1;
    }
}

} // namespace

void check_flow(const StackCheck& check) {
    for (RuleIndex rule = 0; rule < check.model.size(); ++rule) check_jumps(check, rule);
    check_reachability(check);
}

} // namespace gatehouse::analysis
