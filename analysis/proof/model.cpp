#include "model.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <set>

namespace gatehouse::analysis {
namespace {

constexpr std::size_t longest_label_arguments = 40;

const Behaviour& behaviour_of_no_module() {
    static const Behaviour behaviour{.is_known = true, .role = Role::helper};
    return behaviour;
}

} // namespace

std::optional<RuleIndex> Model::first_credential() const {
    return first_rule([&](RuleIndex rule) { return role(rule) == Role::credential; });
}

bool Model::extends_trust(const Edge& edge) const {
    const Action::Kind action = edge.effect.action.kind;
    const bool takes_short_cut = action == Action::Kind::done || action == Action::Kind::jump;
    return edge.is_success() &&
           (role(edge.rule) == Role::trust || (role(edge.rule) == Role::selector && takes_short_cut));
}

std::string Model::name(RuleIndex rule) const {
    const Statement& written = statement(rule);
    if (is_module(rule)) return std::string(last_component(written.target.text));
    return concat(written.kind == Statement::Kind::substack ? "substack " : "include ", written.target.text);
}

std::string Model::call(RuleIndex rule) const {
    std::string text = name(rule);
    for (const Field& argument : statement(rule).arguments) text += ' ' + written_form(argument);
    return text;
}

std::string Model::label(RuleIndex rule) const {
    const std::vector<std::string>& telling = behaviours[rule]->telling_arguments;
    // Such as the conditions of pam_succeed_if, or the program of pam_exec.
    const bool is_free_form =
        !behaviours[rule]->has_closed_options() && role(rule) != Role::credential && role(rule) != Role::helper;
    std::string arguments;
    for (const Field& argument : statement(rule).arguments) {
        if (!is_free_form && std::ranges::find(telling, argument.text) == telling.end()) continue;
        if (is_cosmetic_argument(argument.text)) continue;
        if (arguments.size() + argument.text.size() > longest_label_arguments)
            return concat(name(rule), arguments, " ...");
        arguments += ' ' + written_form(argument);
    }
    return name(rule) + arguments;
}

std::vector<std::string> Model::unknown_modules() const {
    std::set<std::string> names;
    for (RuleIndex rule = 0; rule < size(); ++rule)
        if (is_unknown(rule)) names.insert(name(rule));
    return {names.begin(), names.end()};
}

Operation main_operation(RuleType type) {
    constexpr std::array operations{Operation::authenticate, Operation::acct_mgmt, Operation::chauthtok,
                                    Operation::open_session};
    return operations[index_of(type)];
}

Operation operation_before(Operation replay) {
    return main_operation(type_for(replay));
}

const char* stack_name(Operation operation) {
    return is_replay(operation) ? name_of(operation) : name_of(type_for(operation));
}

Model describe_stack(Subject& subject, const Policy& policy, Operation operation) {
    Model model{.stack = &policy.stack(type_for(operation)),
                .operation = operation,
                .jump_records = subject.options().upstream_replay && is_replay(operation)};
    for (const Rule& rule : model.stack->rules) {
        const bool is_module = rule.kind == Rule::Kind::module;
        const Behaviour& behaviour = is_module ? subject.behaviour_of(*rule.statement) : behaviour_of_no_module();
        const ResultSet results = is_module ? behaviour.results[index_of(operation)] : ResultSet{Status::perm_denied};
        const bool is_faulty = is_module && subject.fault_of(*rule.statement, operation);
        model.behaviours.push_back(&behaviour);
        model.if_installed.push_back(results);
        model.possible.push_back(is_faulty ? ResultSet{Status::module_unknown} : results);
    }
    return model;
}

Result<Model> model_stack(Subject& subject, const Policy& policy, Operation operation) {
    Model model = describe_stack(subject, policy, operation);
    model.graph = TRY(with_context(explore(*model.stack, model.jump_records), policy.service));
    return model;
}

Result<Model> model_replay(Subject& subject, const Policy& policy, Operation operation) {
    Model model = describe_stack(subject, policy, operation);
    model.earlier = std::make_shared<Model>(describe_stack(subject, policy, operation_before(operation)));
    const Outcomes& earlier = model.earlier->possible;
    model.graph =
        TRY(with_context(explore_replay(*model.stack, model.jump_records, earlier, operation), policy.service));
    return model;
}

std::string written_form(const Field& field) {
    return field.is_bracketed ? concat('[', field.text, ']') : field.text;
}

} // namespace gatehouse::analysis
