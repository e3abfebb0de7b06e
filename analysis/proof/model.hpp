// One operation on one stack, with what each of its rules is and may return.
#pragma once

#include "../system/subject.hpp"
#include "state_graph.hpp"

namespace gatehouse::analysis {

/// It points into its subject and its policy.
struct Model {
    const Stack* stack = nullptr;
    Operation operation = Operation::authenticate;
    bool jump_records = false;
    std::vector<const Behaviour*> behaviours; ///< Never null.
    Outcomes possible;                        ///< On the subject as it is.
    Outcomes if_installed;                    ///< Were every module there and sound.
    StateGraph graph;                         ///< Empty until explored.
    std::shared_ptr<const Model> earlier;     ///< In a replay, the operation that succeeded before it.

    [[nodiscard]] RuleIndex size() const { return static_cast<RuleIndex>(behaviours.size()); }
    [[nodiscard]] const Statement& statement(RuleIndex rule) const { return *stack->rules[rule].statement; }
    [[nodiscard]] bool is_module(RuleIndex rule) const { return stack->rules[rule].kind == Rule::Kind::module; }
    [[nodiscard]] Role role(RuleIndex rule) const { return behaviours[rule]->role; }
    [[nodiscard]] bool has(RuleIndex rule, Trait trait) const { return behaviours[rule]->has(trait); }
    [[nodiscard]] bool is_unknown(RuleIndex rule) const { return role(rule) == Role::unknown; }

    [[nodiscard]] bool is_missing(RuleIndex rule) const {
        return possible[rule] == ResultSet{Status::module_unknown} && possible[rule] != if_installed[rule];
    }

    template <typename Predicate>
    [[nodiscard]] std::optional<RuleIndex> first_rule(Predicate matches) const {
        for (RuleIndex rule = 0; rule < size(); ++rule)
            if (matches(rule)) return rule;
        return std::nullopt;
    }
    [[nodiscard]] std::optional<RuleIndex> first_credential() const;
    /// Whether this step is a deliberate reason to ask for no credential.
    [[nodiscard]] bool extends_trust(const Edge& edge) const;
    [[nodiscard]] bool verifies_user(const Edge& edge) const {
        return edge.is_success() && role(edge.rule) == Role::credential;
    }

    /// "pam_unix.so", or "include NAME" for a rule that is no module.
    [[nodiscard]] std::string name(RuleIndex rule) const;
    /// With its arguments.
    [[nodiscard]] std::string call(RuleIndex rule) const;
    /// The name, and as many arguments as tell it from other rules of that module.
    [[nodiscard]] std::string label(RuleIndex rule) const;
    [[nodiscard]] std::vector<std::string> unknown_modules() const;
};

/// authenticate, acct_mgmt, chauthtok or open_session.
Operation main_operation(RuleType type);
/// The operation whose results choose the actions of setcred or close_session.
Operation operation_before(Operation replay);
/// How commands name it: "auth" for authenticate, but "setcred".
const char* stack_name(Operation operation);

/// Leaves the graph unexplored.
Model describe_stack(Subject& subject, const Policy& policy, Operation operation);
/// On a new handle.
Result<Model> model_stack(Subject& subject, const Policy& policy, Operation operation);
/// setcred or close_session, after the operation before it succeeded on the same handle.
Result<Model> model_replay(Subject& subject, const Policy& policy, Operation operation);

/// As it would be written in a policy.
std::string written_form(const Field& field);

} // namespace gatehouse::analysis
