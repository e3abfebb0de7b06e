// What check, explain, prove, diff and graph have in common.
#pragma once

#include "analysis.hpp"
#include "command.hpp"

namespace gatehouse::pamctl {

class AnalysisCommand : public Command {
protected:
    /// Where the policy is, and --json.
    void declare_common_options(Syntax& syntax);

    analysis::SubjectOptions subject_options_;
    bool wants_json_ = false;
};

/// A command about one service's stacks.
class ServiceCommand : public AnalysisCommand {
protected:
    void declare_service(Syntax& syntax, const char* type_help);
    /// Fills in the subject and the policy.
    Result<> load();
    /// Shows the problems of the first of these stacks that refuses everyone for its syntax or includes, if one does.
    bool report_refusal(std::span<const Operation> operations);
    Result<analysis::Model> model_of(Operation operation);

    std::string service_;
    std::string type_;
    bool follows_success_ = false;
    std::unique_ptr<analysis::Subject> subject_;
    Policy policy_;
};

/// What --type names. If it is empty, the main operation of every type.
Result<std::vector<Operation>> operations_for_type(std::string_view type);

} // namespace gatehouse::pamctl
