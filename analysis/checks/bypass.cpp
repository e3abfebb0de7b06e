// Ways through an auth stack that its author cannot have meant.
#include "families.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::analysis {
namespace {

std::optional<Scenario> unverified_success(const Model& model, Outcomes allowed) {
    return success_without(model, std::move(allowed),
                           [&](const Edge& edge) { return model.verifies_user(edge) || model.extends_trust(edge); });
}

// An unknown module may well be a credential check, so a way in is certain only if it stays open when they all fail.
Outcomes with_unknown_modules_failing(const Model& model) {
    Outcomes allowed = model.possible;
    for (RuleIndex rule = 0; rule < model.size(); ++rule)
        if (model.is_unknown(rule) && !allowed[rule].is_single()) allowed[rule] = allowed[rule] & ResultSet::failures();
    return allowed;
}

struct Culprit {
    RuleIndex rule;
    const char* label;
    const char* help;
};

// The line to change. It is kept near the credential check, so that services which share that file share the finding.
Culprit culprit_of(const Model& model, const Trace& trace) {
    const TraceStep* failed = nullptr;
    const TraceStep* grantor = nullptr;
    const TraceStep* jumper = nullptr;
    for (const TraceStep& taken : trace.steps) {
        if (taken.effect.is_grantor && taken.effect.stopped)
            return {taken.rule, "its success ends the stack, but says nothing about who the user is",
                    "make it 'required', or move it to where only a right credential leads"};
        if (model.role(taken.rule) == Role::credential) {
            failed = &taken;
            grantor = nullptr;
        }
        if (taken.effect.is_grantor && grantor == nullptr) grantor = &taken;
        if (taken.effect.action.kind == Action::Kind::jump && taken.rule < model.first_credential()) jumper = &taken;
    }
    if (failed == nullptr && jumper != nullptr)
        return {jumper->rule, "this jumps over the credential check",
                "make the jump land on a credential check or on pam_deny.so"};
    if (grantor != nullptr &&
        (failed == nullptr || model.statement(grantor->rule).file == model.statement(failed->rule).file))
        return {grantor->rule, "this grants access though no check has passed",
                "put 'auth requisite pam_deny.so' where every check has failed, or make the last check 'required'"};
    return {(failed != nullptr ? failed : &trace.steps.back())->rule,
            "nothing refuses the user when this does not pass",
            "make it 'required', or put 'auth requisite pam_deny.so' where it has failed"};
}

void report_bypass(const StackCheck& check, const Scenario& scenario) {
    const Culprit culprit = culprit_of(check.model, scenario);
    Diagnostic& found = check.error(culprit.rule, "auth-bypass",
                                    "someone can get in without passing any credential check", culprit.help);
    found.label = culprit.label;
    add_trace_notes(found, check.model, scenario);
}

// With its checks gone, such a stack looks like one that is open on purpose; only the include tells them apart.
bool report_empty_includes(const StackCheck& check, const Scenario& scenario) {
    const Stack& stack = *check.model.stack;
    const std::size_t before = check.found.size();
    for (const Inclusion& inclusion : stack.inclusions) {
        const Statement& line = *inclusion.statement;
        const SharedPolicyFile file = check.subject.source().find_include(line.target.text);
        if (inclusion.first != inclusion.end || !file) continue;
        const bool is_blank = file->statements.empty();
        if (!is_blank && !line.type) continue;
        Diagnostic found =
            line.error_at(line.target.span, "empty-include",
                          concat("anyone can get in, and ", quote(line.target.text), " adds no auth rule to stop them"),
                          concat("restore the rules of ", file->text.path,
                                 ", or remove this line if the service is meant to be open"));
        found.severity = is_blank ? Severity::error : Severity::warning;
        found.included_from = stack.include_chain(inclusion.outer);
        add_trace_notes(found, check.model, scenario);
        check.found.push_back(std::move(found));
    }
    return check.found.size() > before;
}

void report_unknown_module(const StackCheck& check, const Scenario& scenario) {
    const Model& model = check.model;
    const TraceStep* relied_on = nullptr;
    for (const TraceStep& taken : scenario.steps)
        if (model.is_unknown(taken.rule) && !model.possible[taken.rule].is_single() &&
            (relied_on == nullptr || taken.result() == Status::success))
            relied_on = &taken;
    if (relied_on == nullptr) return;
    const auto guess = closest_word(model.behaviours[relied_on->rule]->name, check.subject.catalogue().module_names());
    Diagnostic& found = check.warn(
        relied_on->rule, "unknown-module",
        concat("who gets in rests on ", quote(model.name(relied_on->rule)), ", which is not in the catalogue"),
        concat(guess ? concat("did you mean ", *guess, ".so? If not, ") : "", "give its role in a .conf file in ",
               catalogue_directories.back()));
    found.label = relied_on->result() == Status::success ? "its success is enough, with no known credential check"
                                                         : "the stack can succeed though this does not pass";
}

// A second factor behind an include that ends in `sufficient` is asked only of those who have already failed.
void check_idle_credentials(const StackCheck& check) {
    const Model& model = check.model;
    const auto success =
        success_without(model, model.if_installed, [&](const Edge& edge) { return model.extends_trust(edge); });
    if (!success) return;
    const StateGraph& graph = model.graph;
    const std::vector<bool> runs = graph.rules_at(graph.reachable_nodes(model.if_installed), model.size());
    const std::vector<bool> matters = graph.rules_at(graph.live_nodes(model.if_installed), model.size());

    for (RuleIndex rule = 0; rule < model.size(); ++rule) {
        if (model.role(rule) != Role::credential || !runs[rule] || matters[rule]) continue;
        const Statement* include = include_that_ends_early(model, *success, rule);
        Diagnostic& found = check.warn(
            rule, "idle-check", concat("nobody who gets in is ever checked by ", model.name(rule)),
            include != nullptr ? concat("write 'auth substack ", include->target.text, "' at ",
                                        include->location().to_string(), ", so that its success does not end the stack")
                               : "move it before the rule that ends the stack");
        found.label = "it runs only once the login has failed";
        add_trace_notes(found, model, *success);
    }
}

} // namespace

void check_bypass(const StackCheck& check) {
    const Model& model = check.model;
    if (model.operation != Operation::authenticate) return;
    check_idle_credentials(check);
    if (const auto certain = unverified_success(model, with_unknown_modules_failing(model))) {
        if (model.first_credential()) {
            report_bypass(check, *certain);
            return;
        }
        if (report_empty_includes(check, *certain)) return;
    }
    if (const auto possible = unverified_success(model, model.possible)) report_unknown_module(check, *possible);
}

} // namespace gatehouse::analysis
