// Commands of pam_exec that would get a user's own variables from Linux-PAM, and do not from Gatehouse.
#include "families.hpp"

namespace gatehouse::analysis {
namespace {

bool reads_user_file(const Behaviour& behaviour) {
    if (behaviour.name != "pam_env") return false;
    const auto* option = static_cast<const TypedOption<bool>*>(
        behaviour.configured->options().find("user_readenv", Option::Kind::value));
    return **option;
}

// The first such rule among the first `count` of the stack, or null.
const Statement* find_reader(Subject& subject, const Stack& stack, std::size_t count) {
    for (const Rule& rule : std::span(stack.rules).first(count))
        if (rule.kind == Rule::Kind::module && reads_user_file(subject.behaviour_of(*rule.statement)))
            return rule.statement;
    return nullptr;
}

// pam_env reads the file in setcred, which any operation but authenticate may follow, and when a session opens.
const Statement* reader_before(const StackCheck& check, RuleIndex command) {
    const Model& model = check.model;
    if (model.operation == Operation::authenticate) return nullptr;
    const Stack& auth = check.policy.stack(RuleType::auth);
    if (const Statement* reader = find_reader(check.subject, auth, auth.rules.size())) return reader;
    if (model.operation != Operation::open_session) return nullptr;
    const auto* type = static_cast<const TypedOption<std::string>*>(
        model.behaviours[command]->configured->options().find("type", Option::Kind::value));
    return find_reader(check.subject, *model.stack, type->get() == "open_session" ? command : model.size());
}

} // namespace

void check_user_variables(const StackCheck& check) {
    for (RuleIndex rule = 0; rule < check.model.size(); ++rule) {
        if (!check.model.is_module(rule) || check.model.behaviours[rule]->name != "pam_exec") continue;
        if (const Statement* reader = reader_before(check, rule))
            check
                .warn(rule, reads_differently,
                      "Linux-PAM gives this command the variables of the user's own file; Gatehouse does not",
                      "if it needs one, set that in pam_env.conf, or have the command read the file")
                .notes.push_back(concat("user_readenv= at ", reader->location().to_string(), " reads that file"));
    }
}

} // namespace gatehouse::analysis
