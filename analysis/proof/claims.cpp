#include "claims.hpp"

#include "lockout.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::analysis {
namespace {

void note_unknown_modules(const Model& model, Judgement& judgement) {
    if (judgement.scenario) {
        if (const auto names = unknown_modules_in(model, *judgement.scenario); !names.empty())
            judgement.notes.push_back(
                concat("this rests on unknown modules, which are taken to return anything: ", join(names, ", ")));
    } else if (const auto names = model.unknown_modules(); !names.empty()) {
        judgement.notes.push_back(concat("this is so whatever these unknown modules return: ", join(names, ", ")));
    }
}

void note_missing_modules(const Model& model, Judgement& judgement) {
    for (RuleIndex rule = 0; rule < model.size(); ++rule)
        if (model.is_missing(rule))
            judgement.notes.push_back(concat(model.name(rule), " at ", model.statement(rule).location().to_string(),
                                             " yields module_unknown here; 'pamctl check' says why"));
}

Judgement with_caveats(const Model& model, Judgement judgement) {
    note_unknown_modules(model, judgement);
    note_missing_modules(model, judgement);
    return judgement;
}

// Why the run did without the rule, as a remedy.
std::string remedy_for_escape(const Model& model, const Scenario& scenario, RuleIndex wanted) {
    const std::string place = concat(model.name(wanted), " at ", model.statement(wanted).location().to_string());
    if (const auto ran = std::ranges::find(scenario.steps, wanted, &TraceStep::rule); ran != scenario.steps.end())
        return ran->result() == Status::ignore
                   ? concat("give ", place, " the control [success=ok default=bad], so that 'ignore' fails too")
                   : concat("make ", place, " 'required', so that its failure stands");
    if (const Statement* include = include_that_ends_early(model, scenario, wanted))
        return concat("write '", name_of(type_for(model.operation)), " substack ", include->target.text, "' at ",
                      include->location().to_string(), ", so that its success does not end the stack before ",
                      model.name(wanted));
    if (const RuleIndex last = scenario.steps.back().rule; model.role(last) == Role::trust)
        return concat("if ", model.name(last), " is meant to be enough, claim --any-of ", model.name(wanted), ',',
                      model.name(last));
    return concat("move ", place, " before the rule that stops or jumps past it");
}

Judgement without_lockout_rules(std::string claim) {
    return {.claim = std::move(claim), .notes = {"the stack needs both a pam_faillock.so rule and a password check"}};
}

Judgement judge_lockout(const Model& model, std::span<const LockoutFlaw> flaws, std::string_view name,
                        std::string claim) {
    if (!uses_lockout(model)) return without_lockout_rules(std::move(claim));
    const auto flaw = std::ranges::find(flaws, name, &LockoutFlaw::name);
    if (flaw == flaws.end()) return with_caveats(model, {std::move(claim), true});
    const std::string note = concat(model.statement(flaw->rule).location().to_string(), ": ", flaw->message);
    return with_caveats(model, {std::move(claim), false, flaw->scenario, {note}, flaw->help});
}

} // namespace

Judgement prove_required(const Model& model, std::span<const RulePattern> any_of) {
    Judgement judgement;
    std::vector<bool> is_wanted(model.size());
    std::vector<std::string_view> names;
    for (const RulePattern& pattern : any_of) {
        const std::vector<bool> matched = pattern.matches(model);
        if (!model.first_rule([&](RuleIndex rule) { return matched[rule]; }))
            judgement.notes.push_back(pattern.mismatch(model));
        for (RuleIndex rule = 0; rule < model.size(); ++rule) is_wanted[rule] = is_wanted[rule] || matched[rule];
        names.emplace_back(pattern.text());
    }
    judgement.claim = concat("every success needs ", join(names, " or "), " to succeed");
    judgement.scenario = success_without(model, model.possible,
                                         [&](const Edge& edge) { return edge.is_success() && is_wanted[edge.rule]; });
    judgement.holds = !judgement.scenario;

    const auto first = model.first_rule([&](RuleIndex rule) { return is_wanted[rule]; });
    if (judgement.scenario && first && any_of.size() == 1)
        judgement.help = remedy_for_escape(model, *judgement.scenario, *first);
    if (judgement.holds && !shortest_scenario(model, {model.possible}))
        judgement.notes.emplace_back("this is so only because the stack can never succeed");
    return with_caveats(model, std::move(judgement));
}

Judgement prove_possible(const Model& model) {
    Judgement judgement{.claim = "success is possible", .scenario = shortest_scenario(model, {model.possible})};
    judgement.holds = judgement.scenario.has_value();
    judgement = with_caveats(model, std::move(judgement));
    judgement.scenario_is = judgement.holds ? "a shortest example" : "even with every module at its best";
    if (!judgement.holds) {
        judgement.scenario = best_case(model, model.possible);
        judgement.help = remedy_for_best_case(model, *judgement.scenario);
    }
    return judgement;
}

std::vector<Judgement> prove_lockout(const Model& model, const Model& account) {
    const std::vector<LockoutFlaw> flaws = uses_lockout(model) ? lockout_flaws(model) : std::vector<LockoutFlaw>();
    Judgement counts = judge_lockout(model, flaws, "lockout-does-not-count",
                                     "every wrong password is counted, and only a right one clears the count");
    if (const auto rule = account.first_rule([&](RuleIndex at) { return account.has(at, Trait::refuses_locked); }))
        counts.notes.push_back(
            concat("before Linux-PAM 1.7.2 the account rule at ", account.statement(*rule).location().to_string(),
                   " clears it too, even after a login by key or a sudo with no password; authsucc does not"));
    return {std::move(counts),
            judge_lockout(model, flaws, "lockout-does-not-hold", "no password lets in a user who is locked out")};
}

Judgement prove_only_guesses_count(const Model& model) {
    Judgement judgement{.claim = "a prompt that nobody answers is not counted as a failure"};
    if (!uses_lockout(model)) return without_lockout_rules(judgement.claim);
    judgement.scenario = abandoned_prompt_is_counted(model);
    judgement.holds = !judgement.scenario;
    if (!judgement.holds)
        judgement.help = "give authfail the option only_guesses; with Linux-PAM's pam_faillock, add 'conv_err=die "
                         "authtok_err=die' to the control of the password check";
    return with_caveats(model, std::move(judgement));
}

} // namespace gatehouse::analysis
