#include "diff.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <deque>
#include <set>
#include <unordered_set>

namespace gatehouse::analysis {
namespace {

// A pair is several times the size of a state.
constexpr std::size_t pair_limit = state_limit / 4;

std::string identity_of_call(const Model& model, RuleIndex rule, CompareOptions options) {
    const Behaviour& behaviour = *model.behaviours[rule];
    if (options.ignores_arguments) return concat(behaviour.name, '\n', join(behaviour.telling_arguments, "\n"));
    // Named options may come in any order, except for repeats of one name. Free-form arguments keep theirs.
    std::map<std::string_view, std::string> by_name;
    for (const Field& argument : model.statement(rule).arguments)
        if (!behaviour.is_known || !is_cosmetic_argument(argument.text))
            by_name[behaviour.has_closed_options() ? before(argument.text, '=') : ""] += '\n' + argument.text;
    std::string identity = behaviour.name;
    for (const auto& [name, arguments] : by_name) identity += arguments;
    return identity;
}

// Runs both stacks at once. An answer is chosen when either first needs it, and kept until the other is past its rule,
// so rules in the same order cost nothing to remember.
class Comparer {
public:
    Comparer(const Model& old_model, const Model& new_model, CompareOptions options)
        : options_(options), kept_apart_(results_that_matter(old_model.operation, options)),
          sides_{Side{old_model, StateKeys(*old_model.stack, kept_apart_)},
                 Side{new_model, StateKeys(*new_model.stack, kept_apart_)}} {
        pair_up_rules();
    }

    Result<std::vector<Difference>> run() {
        std::map<Difference::Kind, std::size_t> endings;
        visit({{start(*sides_[0].model.stack), start(*sides_[1].model.stack)}}, {});
        for (std::size_t index = 0; !waiting_.empty(); ++index, waiting_.pop_front()) {
            const Point& point = waiting_.front();
            if (choices_.size() > pair_limit) {
                if (!endings.empty()) break;
                return fail("the two stacks order their rules too differently to be compared");
            }
            if (!is_over(point, 0) || !is_over(point, 1))
                expand(point, index);
            else if (const auto kind = kind_of(result_of(point.states[0]), result_of(point.states[1])))
                endings.try_emplace(*kind, index);
        }
        std::vector<Difference> differences;
        for (const auto& [kind, index] : endings) differences.push_back(difference_at(kind, index));
        return differences;
    }

private:
    struct Side {
        const Model& model;
        StateKeys keys;
        std::vector<RuleIndex> partners;
    };
    struct Point {
        std::array<State, 2> states;
        std::array<std::map<RuleIndex, Status>, 2> kept_answers;
    };
    struct Choice {
        std::size_t previous = 0;
        std::size_t side = 0;
        RuleIndex rule = no_rule;
        Status result = Status::success;
    };

    // To a program, new_authtok_reqd from the account stack is a third verdict: come in, after a change of password.
    static ResultSet results_that_matter(Operation operation, CompareOptions options) {
        if (options.is_exact) return ResultSet::any();
        return operation == Operation::acct_mgmt ? ResultSet{Status::new_authtok_reqd} : ResultSet{};
    }

    [[nodiscard]] std::optional<Difference::Kind> kind_of(Status before, Status after) const {
        if (before == after) return std::nullopt;
        if (after == Status::success) return Difference::Kind::now_granted;
        if (before == Status::success) return Difference::Kind::now_refused;
        if (kept_apart_.has(before) || kept_apart_.has(after)) return Difference::Kind::other_result;
        return std::nullopt;
    }

    void pair_up_rules() {
        const Model& old_model = sides_[0].model;
        const Model& new_model = sides_[1].model;
        for (Side& side : sides_) side.partners.assign(side.model.size(), no_rule);
        std::multimap<std::string, RuleIndex> unpaired;
        for (RuleIndex rule = 0; rule < old_model.size(); ++rule)
            unpaired.emplace(identity_of_call(old_model, rule, options_), rule);
        for (RuleIndex rule = 0; rule < new_model.size(); ++rule) {
            const auto [found, end] = unpaired.equal_range(identity_of_call(new_model, rule, options_));
            if (found == end) continue;
            const RuleIndex partner = unpaired.extract(found).mapped();
            const ResultSet results = new_model.possible[rule];
            if (results != old_model.possible[partner] || results.is_single()) continue;
            sides_[0].partners[partner] = rule;
            sides_[1].partners[rule] = partner;
        }
    }

    [[nodiscard]] bool is_over(const Point& point, std::size_t side) const {
        return is_finished(*sides_[side].model.stack, point.states[side]);
    }

    // How many rules the other stack has to go before it needs this one's next answer; nothing if it never will.
    [[nodiscard]] std::optional<RuleIndex> wait_for_partner(const Point& point, std::size_t side) const {
        const RuleIndex rule = point.states[side].position;
        const RuleIndex partner = sides_[side].partners[rule];
        const RuleIndex other = point.states[1 - side].position;
        if (partner == no_rule || partner < other || point.kept_answers[side].contains(rule)) return std::nullopt;
        return partner - other;
    }

    // Where the orders differ, the rule that moved furthest is the one to remember.
    [[nodiscard]] std::size_t side_to_advance(const Point& point) const {
        if (is_over(point, 0) || is_over(point, 1)) return is_over(point, 0) ? 1 : 0;
        const auto old_wait = wait_for_partner(point, 0);
        const auto new_wait = wait_for_partner(point, 1);
        if (!old_wait || !new_wait) return old_wait ? 1 : 0;
        return *old_wait >= *new_wait ? 0 : 1;
    }

    void expand(const Point& point, std::size_t index) {
        const std::size_t side = side_to_advance(point);
        const RuleIndex rule = point.states[side].position;
        const Model& model = sides_[side].model;
        if (const auto kept = point.kept_answers[side].find(rule); kept != point.kept_answers[side].end()) {
            visit(advanced(point, side, kept->second), {index});
            return;
        }
        for (const ResultSet group : sides_[side].keys.groups(rule, model.possible[rule])) {
            if (wait_for_partner(point, side)) {
                keep_each_answer(point, {index, side, rule}, group);
            } else {
                const Status result = group.typical(model.operation);
                visit(advanced(point, side, result), {index, side, rule, result});
            }
        }
    }

    // Results that are one to this stack may be several to the other.
    void keep_each_answer(const Point& point, Choice choice, ResultSet group) {
        const std::size_t other = 1 - choice.side;
        const RuleIndex partner = sides_[choice.side].partners[choice.rule];
        const Model& model = sides_[other].model;
        for (const ResultSet theirs : sides_[other].keys.groups(partner, model.possible[partner])) {
            if ((theirs & group).empty()) continue;
            choice.result = (theirs & group).typical(model.operation);
            Point next = advanced(point, choice.side, choice.result);
            next.kept_answers[other][partner] = theirs.typical(model.operation);
            visit(std::move(next), choice);
        }
    }

    [[nodiscard]] Point advanced(Point point, std::size_t side, Status result) const {
        const Model& model = sides_[side].model;
        State& state = point.states[side];
        step(*model.stack, state, {result, result, model.jump_records});
        const bool is_settled = !options_.is_exact && state.verdict.kind == StackVerdict::Kind::failed &&
                                !kept_apart_.has(state.verdict.status) && sides_[side].keys.is_past_every_reset(state);
        if (is_settled) state.position = model.size();
        auto& kept_answers = point.kept_answers[side];
        kept_answers.erase(kept_answers.begin(), kept_answers.lower_bound(state.position));
        return point;
    }

    void visit(Point point, Choice choice) {
        std::string key;
        for (std::size_t side = 0; side < 2; ++side) {
            key += concat(sides_[side].keys.of(point.states[side]), ' ', point.kept_answers[side].size(), ' ');
            for (const auto& [rule, result] : point.kept_answers[side]) key += concat(rule, '=', to_int(result), ' ');
        }
        if (!seen_.insert(std::move(key)).second) return;
        waiting_.push_back(std::move(point));
        choices_.push_back(choice);
    }

    [[nodiscard]] Difference difference_at(Difference::Kind kind, std::size_t index) const {
        std::array<std::map<RuleIndex, Status>, 2> answers;
        for (; index != 0; index = choices_[index].previous) {
            const Choice& choice = choices_[index];
            if (choice.rule == no_rule) continue;
            answers[choice.side][choice.rule] = choice.result;
            answers[1 - choice.side][sides_[choice.side].partners[choice.rule]] = choice.result;
        }
        const auto run = [&](std::size_t side) {
            const Model& model = sides_[side].model;
            return walk(model, [&](RuleIndex rule) {
                const auto answer = answers[side].find(rule);
                return answer != answers[side].end() ? answer->second : model.possible[rule].typical(model.operation);
            });
        };
        Difference difference{kind, run(0), run(1)};
        difference.changed_modules = changed_modules_in(difference);
        return difference;
    }

    [[nodiscard]] std::vector<std::string> changed_modules_in(const Difference& difference) const {
        const auto is_lone = [&](std::size_t side, const TraceStep& taken) {
            return sides_[side].partners[taken.rule] == no_rule && !sides_[side].model.possible[taken.rule].is_single();
        };
        std::map<std::string, Status> old_answers;
        for (const TraceStep& taken : difference.old_run.steps)
            if (is_lone(0, taken)) old_answers.emplace(sides_[0].model.name(taken.rule), taken.result());
        std::set<std::string> names;
        for (const TraceStep& taken : difference.new_run.steps) {
            const auto old_answer = old_answers.find(sides_[1].model.name(taken.rule));
            if (is_lone(1, taken) && old_answer != old_answers.end() && old_answer->second != taken.result())
                names.insert(old_answer->first);
        }
        return {names.begin(), names.end()};
    }

    CompareOptions options_;
    ResultSet kept_apart_;
    std::array<Side, 2> sides_;
    std::unordered_set<std::string> seen_;
    std::deque<Point> waiting_;
    std::vector<Choice> choices_; // How each point was reached, in the order of visiting.
};

std::string signature_of(const Model& model, const Trace& trace) {
    std::string signature = concat(stack_name(model.operation), model.stack->is_refused ? " refused" : "");
    for (const TraceStep& taken : trace.steps)
        signature += concat('\n', model.statement(taken.rule).location().to_string(), '=', name_of(taken.result()));
    return signature;
}

void add_notes_on_side(StackDifference& found, const char* side, const Model& model, const Trace& run) {
    const Stack& stack = *model.stack;
    if (stack.is_refused)
        found.notes.push_back(
            concat("the ", side, " stack refuses everyone: ", stack.problems[stack.refusal].to_string()));
    else if (stack.rules.empty())
        found.notes.push_back(concat("the ", side, " policy has no rule of this type"));
    else if (stack.is_from_other)
        found.notes.push_back(concat("in the ", side, " policy 'other' stands in"));
    if (const auto names = unknown_modules_in(model, run); !names.empty())
        found.notes.push_back(concat(
            "the ", side, " run rests on unknown modules, which are taken to return anything: ", join(names, ", ")));
}

class Differ {
public:
    Differ(Subject& old_subject, Subject& new_subject, std::span<const Operation> operations, CompareOptions options)
        : old_(old_subject), new_(new_subject), operations_(operations), options_(options) {}

    Result<> add(const std::string& name, Policy old_policy, Policy new_policy) {
        report_.services.push_back(name);
        const Policy& before = report_.policies.emplace_back(std::move(old_policy));
        const Policy& after = report_.policies.emplace_back(std::move(new_policy));
        for (const Operation operation : operations_) {
            const Model& old_model = keep(describe_stack(old_, before, operation));
            const Model& new_model = keep(describe_stack(new_, after, operation));
            std::vector<Difference> differences =
                TRY(with_context(compare(old_model, new_model, options_), concat(name, ' ', stack_name(operation))));
            for (Difference& difference : differences) record({{name}, &old_model, &new_model, std::move(difference)});
        }
        return {};
    }

    DiffReport finish() && {
        report_.unknown_modules.assign(unknown_modules_.begin(), unknown_modules_.end());
        return std::move(report_);
    }

private:
    const Model& keep(Model model) {
        for (std::string& name : model.unknown_modules()) unknown_modules_.insert(std::move(name));
        return report_.models.emplace_back(std::move(model));
    }

    void record(StackDifference found) {
        const Difference& difference = found.difference;
        add_notes_on_side(found, "old", *found.old_model, difference.old_run);
        add_notes_on_side(found, "new", *found.new_model, difference.new_run);
        if (!difference.changed_modules.empty())
            found.notes.push_back(concat("the arguments of ", join(difference.changed_modules, ", "),
                                         " differ, so the answers may too; --ignore-arguments rules that out"));
        const std::string signature =
            concat(signature_of(*found.old_model, difference.old_run), "\n\n",
                   signature_of(*found.new_model, difference.new_run), join(found.notes, "\n"));
        const auto [known, is_new] = places_.try_emplace(signature, report_.differences.size());
        if (is_new)
            report_.differences.push_back(std::move(found));
        else
            report_.differences[known->second].services.push_back(found.services.front());
    }

    Subject& old_;
    Subject& new_;
    std::span<const Operation> operations_;
    CompareOptions options_;
    DiffReport report_;
    std::map<std::string, std::size_t> places_;
    std::set<std::string> unknown_modules_;
};

// A service that only one side has is a difference, not a mistake: the other side refuses everyone.
Result<Policy> policy_or_none(Subject& subject, const std::string& service) {
    if (!subject.has_own_policy(service) && !subject.has_own_policy("other")) return Policy{};
    return subject.policy(service);
}

} // namespace

Result<std::vector<Difference>> compare(const Model& old_model, const Model& new_model, CompareOptions options) {
    return Comparer(old_model, new_model, options).run();
}

Result<DiffReport> diff(Subject& old_subject, Subject& new_subject, std::vector<std::string> services,
                        std::span<const Operation> operations, CompareOptions options) {
    if (services.empty()) {
        std::set<std::string> all;
        for (Subject* subject : {&old_subject, &new_subject})
            std::ranges::copy(TRY(subject->services()), std::inserter(all, all.end()));
        std::erase_if(all, [](const std::string& name) { return name != canonical_service_name(name); });
        services.assign(all.begin(), all.end());
    }
    Differ differ(old_subject, new_subject, operations, options);
    for (const std::string& service : services) {
        Policy old_policy = TRY(policy_or_none(old_subject, service));
        Policy new_policy = TRY(old_policy.exists ? policy_or_none(new_subject, service) : new_subject.policy(service));
        TRY(differ.add(service, std::move(old_policy), std::move(new_policy)));
    }
    return std::move(differ).finish();
}

Result<DiffReport> diff_services(Subject& old_subject, const std::string& old_service, Subject& new_subject,
                                 const std::string& new_service, std::span<const Operation> operations,
                                 CompareOptions options) {
    Differ differ(old_subject, new_subject, operations, options);
    Policy old_policy = TRY(old_subject.policy(old_service));
    Policy new_policy = TRY(new_subject.policy(new_service));
    TRY(differ.add(old_service == new_service ? old_service : concat(old_service, " -> ", new_service),
                   std::move(old_policy), std::move(new_policy)));
    return std::move(differ).finish();
}

} // namespace gatehouse::analysis
