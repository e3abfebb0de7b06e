// Modules that would not load, and whether the stack can do without them.
#include "families.hpp"

#include <algorithm>

namespace gatehouse::analysis {
namespace {

// That root still gets in through pam_rootok does not make a missing password module harmless.
bool works(const Model& model, const Outcomes& allowed, bool needs_credential) {
    const auto follow = [&](Marks is_verified, const Edge& edge) -> Marks {
        return is_verified != 0 || model.verifies_user(edge) || (edge.is_success() && model.is_unknown(edge.rule));
    };
    const auto is_goal = [&](Marks is_verified, bool succeeded) {
        return succeeded && (is_verified != 0 || !needs_credential);
    };
    return shortest_scenario(model, {allowed, follow, is_goal}).has_value();
}

// Those of the faulty rules that break the stack alone, or mend it alone; all of them if it takes several.
std::vector<RuleIndex> indispensable_among(const Model& model, const std::vector<RuleIndex>& faulty) {
    const bool needs_credential = model.operation == Operation::authenticate && works(model, model.if_installed, true);
    if (works(model, model.possible, needs_credential) || !works(model, model.if_installed, needs_credential))
        return {};
    std::vector<RuleIndex> culprits;
    for (const RuleIndex rule : faulty) {
        Outcomes only_broken = model.if_installed;
        Outcomes only_mended = model.possible;
        std::swap(only_broken[rule], only_mended[rule]);
        if (!works(model, only_broken, needs_credential) || works(model, only_mended, needs_credential))
            culprits.push_back(rule);
    }
    return culprits.empty() ? faulty : culprits;
}

// By a '-' before the type, or by a control that singles out module_unknown.
bool expects_absence(const Statement& rule) {
    return rule.is_quiet || rule.control.on(Status::module_unknown) != rule.control.on(Status::open_err);
}

bool lacks_suffix(const Model& model, RuleIndex rule) {
    return model.name(rule).find(".so") == std::string::npos;
}

std::string remedy_for(const StackCheck& check, RuleIndex rule, const ModuleFault& fault) {
    if (std::string_view(fault.name) != "missing-module") return fault.help;
    const Behaviour& behaviour = *check.model.behaviours[rule];
    if (lacks_suffix(check.model, rule)) return concat("did you mean ", behaviour.name, ".so?");
    if (!behaviour.successor.empty()) return concat("use its successor, ", behaviour.successor, ".so");
    const auto guess = closest_word(behaviour.name, check.subject.catalogue().module_names());
    return guess && !behaviour.is_known ? concat("did you mean ", *guess, ".so? If not, ", fault.help) : fault.help;
}

std::vector<RuleIndex> faulty_rules(const Model& model) {
    std::vector<RuleIndex> faulty;
    for (RuleIndex rule = 0; rule < model.size(); ++rule)
        if (model.is_missing(rule)) faulty.push_back(rule);
    return faulty;
}

void report_faults(const StackCheck& check, const Model& model, const std::vector<RuleIndex>& faulty) {
    const std::vector<RuleIndex> indispensable = indispensable_among(model, faulty);
    for (const RuleIndex rule : faulty) {
        const ModuleFault fault = *check.subject.fault_of(model.statement(rule), model.operation);
        const std::string help = remedy_for(check, rule, fault);
        if (std::ranges::binary_search(indispensable, rule))
            check.error(rule, fault.name, fault.message, help).label =
                concat("pam_", name_of(model.operation), " fails without it");
        else if (!expects_absence(model.statement(rule)))
            check.warn(rule, fault.name, fault.message, help).label =
                "the stack can do without it; a '-' before the type says that this is expected";
    }
}

// Even an optional module breaks these: the action follows its earlier success, and records module_unknown.
Result<> check_replay(const StackCheck& check, Operation operation) {
    std::vector<RuleIndex> faulty = faulty_rules(describe_stack(check.subject, check.policy, operation));
    const std::vector<RuleIndex> reported = faulty_rules(check.model);
    std::erase_if(faulty, [&](RuleIndex rule) { return std::ranges::binary_search(reported, rule); });
    if (faulty.empty()) return {};

    Model model = describe_stack(check.subject, check.policy, operation);
    Model earlier = describe_stack(check.subject, check.policy, check.model.operation);
    for (const RuleIndex rule : faulty)
        if (earlier.possible[rule].has(Status::success)) earlier.possible[rule] = {Status::success};
    for (const RuleIndex rule : reported) model.if_installed[rule] = model.possible[rule];
    model.graph = TRY(explore_replay(*model.stack, model.jump_records, earlier.possible, operation));
    model.earlier = std::make_shared<Model>(std::move(earlier));
    report_faults(check, model, faulty);
    return {};
}

void check_module_file(const StackCheck& check, RuleIndex rule) {
    const Statement& statement = check.model.statement(rule);
    const Behaviour& behaviour = *check.model.behaviours[rule];
    const InstalledModule* module = check.subject.installed(statement);
    if (module != nullptr && module->path.empty()) return;
    if (behaviour.has(Trait::retired))
        check.warn(rule, "retired-module", concat(behaviour.name, " is retired, and an upgrade may remove it"),
                   behaviour.successor.empty() ? "" : concat("use its successor, ", behaviour.successor, ".so"));
    if (module == nullptr) {
        if (lacks_suffix(check.model, rule))
            check.warn(rule, "missing-module",
                       concat(quote(statement.target.text), " is not the name of a module's file"),
                       concat("did you mean ", behaviour.name, ".so?"));
        return;
    }
    if (!module->unreadable_because.empty())
        check.warn(rule, "unchecked-module", module->unreadable_because, "check as a user who may read it");
    if (!module->unlinked_symbol.empty())
        check.warn(rule, "unlinked-module",
                   concat(module->path, " calls ", quote(module->unlinked_symbol), " but is not linked to libpam"),
                   "link it with -lpam; as it is, it fails in programs that load libpam as a plug-in");
}

} // namespace

Result<> check_modules(const StackCheck& check) {
    const Model& model = check.model;
    for (RuleIndex rule = 0; rule < model.size(); ++rule)
        if (model.is_module(rule)) check_module_file(check, rule);
    if (const std::vector<RuleIndex> faulty = faulty_rules(model); !faulty.empty()) report_faults(check, model, faulty);
    if (model.operation == Operation::authenticate) return check_replay(check, Operation::setcred);
    if (model.operation == Operation::open_session) return check_replay(check, Operation::close_session);
    return {};
}

} // namespace gatehouse::analysis
