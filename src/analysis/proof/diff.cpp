#include "analysis/proof/diff.hpp"

#include "base/strings.hpp"

#include <algorithm>
#include <set>

namespace gatehouse::analysis {
namespace {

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
