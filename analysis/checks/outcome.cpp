// Stacks that are well formed but cannot do their job.
#include "../proof/lockout.hpp"
#include "families.hpp"

#include <algorithm>

namespace gatehouse::analysis {
namespace {

void report_never_succeeds(const StackCheck& check, RuleIndex credential) {
    const Model& model = check.model;
    const Scenario scenario = best_case(model, model.if_installed);
    const bool is_explained = std::ranges::any_of(scenario.steps, [&](const TraceStep& taken) {
        return taken.effect.jumped_too_far || !model.is_module(taken.rule);
    });
    if (is_explained) return;
    Diagnostic& found = check.error(credential, "never-succeeds",
                                    concat("the ", stack_name(model.operation), " stack can never succeed"),
                                    remedy_for_best_case(model, scenario));
    found.label = "everyone is refused, whatever this returns";
    add_trace_notes(found, model, scenario);
    if (check.is_fragment) {
        found.severity = Severity::warning;
        found.notes.emplace_back("this matters only if a program uses the file as a service of its own");
    }
}

// sshd calls pam_setcred after a login by key, and cron without any login.
Result<> check_setcred(const StackCheck& check) {
    const Model fresh = TRY(model_stack(check.subject, check.policy, Operation::setcred));
    if (shortest_scenario(fresh, {fresh.if_installed})) return {};
    const Scenario scenario = best_case(fresh, fresh.if_installed);
    const auto abstainer = std::ranges::find(scenario.steps, Status::ignore, &TraceStep::result);
    const bool abstains = abstainer != scenario.steps.end();
    Diagnostic& found = check.warn(
        (abstains ? *abstainer : scenario.steps.back()).rule, "setcred-fails",
        "pam_setcred always fails on a handle that never authenticated, as sshd's after a login by key",
        abstains ? "a module such as pam_unix.so or pam_permit.so must record a success on the path that 'ignore' takes"
                 : remedy_for_best_case(fresh, scenario));
    if (abstains) found.label = "it answers setcred with 'ignore'";
    add_trace_notes(found, fresh, scenario);
    return {};
}

void check_lockout(const StackCheck& check) {
    if (!uses_lockout(check.model)) return;
    for (LockoutFlaw& flaw : lockout_flaws(check.model))
        add_trace_notes(check.warn(flaw.rule, flaw.name, std::move(flaw.message), std::move(flaw.help)), check.model,
                        flaw.scenario);
}

void check_new_password_supply(const StackCheck& check) {
    const Model& model = check.model;
    const auto consumes = [&](RuleIndex rule) { return has_argument(model.statement(rule), "use_authtok"); };
    // Paths end at the first rule that supplies the password, or that fails for lack of it.
    Outcomes allowed = model.if_installed;
    for (RuleIndex rule = 0; rule < model.size(); ++rule)
        if (model.has(rule, Trait::asks_new_password) || model.is_unknown(rule)) allowed[rule] = {};
    const std::vector<bool> lacks = model.graph.rules_at(model.graph.reachable_nodes(allowed), model.size());
    for (RuleIndex rule = 0; rule < model.size(); ++rule) {
        if (!lacks[rule] || !consumes(rule)) continue;
        const std::vector<Field>& arguments = model.statement(rule).arguments;
        point_at(check.warn(rule, "no-authtok",
                            "this rule can be reached before any rule has asked for the new password",
                            "remove use_authtok, or put a module that asks, such as pam_pwquality.so, before it"),
                 std::ranges::find(arguments, "use_authtok", &Field::text)->span);
    }
}

bool stores_password(const Model& model, RuleIndex rule) {
    return model.role(rule) == Role::credential && model.has(rule, Trait::asks_new_password);
}

// Any other rule answers both passes of a change alike, and a failure of the first keeps the second from running.
bool acts_in_second_pass(const Model& model, RuleIndex rule) {
    const Role role = model.role(rule);
    const bool only_judges_user = role == Role::gate || role == Role::trust || role == Role::selector;
    return model.is_module(rule) && (!only_judges_user || model.has(rule, Trait::asks_new_password) ||
                                     model.behaviours[rule]->name == "pam_exec");
}

void check_failure_after_change(const StackCheck& check) {
    constexpr Marks stored = 1;
    constexpr Marks withdrawn = 2; // A rule has refused the new password, which leaves none for use_authtok.
    constexpr Marks passes_differ = 4;
    const Model& model = check.model;
    const auto follow = [&](Marks marks, const Edge& edge) -> std::optional<Marks> {
        const ResultSet harmless{Status::success, Status::ignore};
        const Action::Kind action = edge.effect.action.kind;
        if (!acts_in_second_pass(model, edge.rule)) {
            const bool fails_stack = action == Action::Kind::bad || action == Action::Kind::die;
            const bool could_pass = !(model.if_installed[edge.rule] & harmless).empty();
            if (fails_stack && (could_pass || (marks & passes_differ) == 0)) return std::nullopt;
            return marks;
        }
        const bool asks = model.has(edge.rule, Trait::asks_new_password) || model.is_unknown(edge.rule);
        const bool stores = stores_password(model, edge.rule);
        if (!edge.is_success()) {
            const bool withdraws = asks && !stores && !edge.results.has(Status::ignore);
            return static_cast<Marks>(marks | passes_differ | (withdraws ? withdrawn : 0U));
        }
        if (!asks || (model.is_unknown(edge.rule) && (marks & withdrawn) != 0)) return marks;
        if ((marks & withdrawn) != 0 && has_argument(model.statement(edge.rule), "use_authtok")) return std::nullopt;
        return static_cast<Marks>((marks & (stored | passes_differ)) | (stores ? stored : 0U));
    };
    const auto is_goal = [](Marks marks, bool succeeded) {
        return !succeeded && (marks & stored) != 0 && (marks & passes_differ) != 0;
    };
    const auto scenario = shortest_scenario(model, {model.if_installed, follow, is_goal});
    if (!scenario) return;
    const auto store = std::ranges::find_if(scenario->steps, [&](const TraceStep& taken) {
        return taken.result() == Status::success && stores_password(model, taken.rule);
    });
    Diagnostic& found =
        check.warn(store->rule, "fails-after-change",
                   concat(model.name(store->rule), " can store the new password, and the stack still fail"),
                   "make the rules that may refuse a change 'requisite' and put them before this one; make those after "
                   "it 'optional'");
    found.label = "the user is then told that the password is unchanged";
    add_trace_notes(found, model, *scenario);
}

} // namespace

Result<> check_outcome(const StackCheck& check) {
    const Model& model = check.model;
    if (!shortest_scenario(model, {model.if_installed})) {
        if (const auto credential = model.first_credential()) report_never_succeeds(check, *credential);
        return {};
    }
    if (check.is_fragment) return {};
    if (model.operation == Operation::chauthtok) {
        check_new_password_supply(check);
        check_failure_after_change(check);
    }
    if (model.operation != Operation::authenticate) return {};
    check_lockout(check);
    return check_setcred(check);
}

} // namespace gatehouse::analysis
