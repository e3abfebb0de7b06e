#include "lockout.hpp"

#include <algorithm>

namespace gatehouse::analysis {
namespace {

bool is_guessable(const Model& model, RuleIndex rule) {
    return model.role(rule) == Role::credential && !model.has(rule, Trait::unguessable);
}

bool is_lockout_rule(const Model& model, RuleIndex rule) {
    return model.has(rule, Trait::refuses_locked) || model.has(rule, Trait::counts_failure);
}

// The possible results, with those of the chosen rules narrowed to `wanted` where they allow it.
template <typename Predicate>
Outcomes narrowed(const Model& model, Outcomes outcomes, Predicate is_chosen, ResultSet wanted) {
    for (RuleIndex rule = 0; rule < model.size(); ++rule)
        if (is_chosen(rule) && !(outcomes[rule] & wanted).empty()) outcomes[rule] = outcomes[rule] & wanted;
    return outcomes;
}

Outcomes while_unlocked(const Model& model) {
    return narrowed(model, model.possible, [&](RuleIndex rule) { return is_lockout_rule(model, rule); },
                    {Status::success, Status::ignore});
}

// A run that takes a step of the wanted kind and none of the forbidden.
template <typename Wanted, typename Forbidden>
std::optional<Scenario> run_with(const Model& model, Outcomes allowed, Wanted is_wanted, Forbidden is_forbidden,
                                 bool must_succeed) {
    const auto follow = [&](Marks is_found, const Edge& edge) -> std::optional<Marks> {
        if (is_forbidden(is_found != 0, edge)) return std::nullopt;
        return is_found != 0 || is_wanted(edge);
    };
    const auto is_goal = [&](Marks is_found, bool succeeded) { return is_found != 0 && (succeeded || !must_succeed); };
    return shortest_scenario(model, {std::move(allowed), follow, is_goal});
}

template <typename Predicate>
std::optional<RuleIndex> first_run(const Trace& trace, Predicate matches) {
    const auto found = std::ranges::find_if(trace.steps, matches, &TraceStep::rule);
    return found == trace.steps.end() ? std::nullopt : std::optional(found->rule);
}

std::optional<LockoutFlaw> uncounted_guess(const Model& model) {
    const auto guessable = [&](RuleIndex rule) { return is_guessable(model, rule); };
    auto scenario = run_with(
        model, narrowed(model, while_unlocked(model), guessable, {Status::auth_err}),
        [&](const Edge& edge) { return guessable(edge.rule); },
        [&](bool has_guessed, const Edge& edge) {
            return model.verifies_user(edge) || model.extends_trust(edge) ||
                   (has_guessed && model.has(edge.rule, Trait::counts_failure));
        },
        false);
    if (!scenario) return std::nullopt;
    const RuleIndex rule = *first_run(*scenario, guessable);
    return LockoutFlaw{"lockout-does-not-count", rule,
                       concat("a wrong password given to ", model.name(rule), " is not always counted"),
                       "make every failure of this rule lead to 'auth [default=die] pam_faillock.so authfail'",
                       std::move(*scenario)};
}

std::optional<LockoutFlaw> early_clearing(const Model& model) {
    const auto clears = [&](RuleIndex rule) { return model.has(rule, Trait::clears_failures); };
    auto scenario = run_with(
        model, while_unlocked(model), [&](const Edge& edge) { return clears(edge.rule); },
        [&](bool has_cleared, const Edge& edge) {
            const bool may_verify = edge.is_success() && model.is_unknown(edge.rule);
            return !has_cleared && (model.verifies_user(edge) || model.extends_trust(edge) || may_verify);
        },
        false);
    if (!scenario) return std::nullopt;
    return LockoutFlaw{"lockout-does-not-count", *first_run(*scenario, clears),
                       "this rule can clear the count of failures though no password was right",
                       "put authsucc where only a right password leads; before the check, use preauth",
                       std::move(*scenario)};
}

std::optional<LockoutFlaw> counted_success(const Model& model) {
    const auto counts = [&](RuleIndex rule) { return model.has(rule, Trait::counts_failure); };
    auto scenario = run_with(
        model, while_unlocked(model), [&](const Edge& edge) { return counts(edge.rule); },
        [](bool, const Edge&) { return false; }, true);
    if (!scenario) return std::nullopt;
    return LockoutFlaw{
        "lockout-does-not-count", *first_run(*scenario, counts), "this rule can count a successful login as a failure",
        "have a right password jump over it, and give it the control [default=die]", std::move(*scenario)};
}

std::optional<LockoutFlaw> locked_user_enters(const Model& model) {
    const auto locks = [&](RuleIndex rule) { return is_lockout_rule(model, rule); };
    auto scenario = run_with(
        model, narrowed(model, model.possible, locks, {Status::auth_err}),
        [&](const Edge& edge) { return edge.is_success() && is_guessable(model, edge.rule); },
        [&](bool, const Edge& edge) { return model.extends_trust(edge); }, true);
    if (!scenario) return std::nullopt;
    const auto overruled = first_run(*scenario, locks);
    return LockoutFlaw{"lockout-does-not-hold", overruled.value_or(*model.first_rule(locks)),
                       "a user who is locked out still gets in with the right password",
                       overruled ? "make this rule 'required', so that its refusal stands"
                                 : "put 'auth required pam_faillock.so preauth' before every password check",
                       std::move(*scenario)};
}

} // namespace

bool uses_lockout(const Model& model) {
    return model.first_rule([&](RuleIndex rule) { return is_lockout_rule(model, rule); }) &&
           model.first_rule([&](RuleIndex rule) { return is_guessable(model, rule); });
}

std::vector<LockoutFlaw> lockout_flaws(const Model& model) {
    std::vector<LockoutFlaw> flaws;
    for (const auto find : {uncounted_guess, early_clearing, counted_success, locked_user_enters})
        if (auto flaw = find(model)) flaws.push_back(std::move(*flaw));
    return flaws;
}

std::optional<Scenario> abandoned_prompt_is_counted(const Model& model) {
    const auto guessable = [&](RuleIndex rule) { return is_guessable(model, rule); };
    constexpr Marks has_asked = 1;
    constexpr Marks was_counted = 2;
    const auto follow = [&](Marks marks, const Edge& edge) -> Marks {
        const bool counts =
            model.has(edge.rule, Trait::counts_failure) && !model.has(edge.rule, Trait::counts_only_guesses);
        if (marks == has_asked && counts) return was_counted;
        return marks == 0 && guessable(edge.rule) ? has_asked : marks;
    };
    // Modules report an unanswered prompt in either way.
    return shortest_scenario(
        model, {narrowed(model, while_unlocked(model), guessable, {Status::conv_err, Status::authtok_err}), follow,
                [](Marks marks, bool) { return marks == was_counted; }});
}

} // namespace gatehouse::analysis
