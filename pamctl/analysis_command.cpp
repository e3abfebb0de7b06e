#include "analysis_command.hpp"

#include "analysis.hpp"
#include "findings.hpp"
#include "layout.hpp"

namespace gatehouse::pamctl {

void AnalysisCommand::declare_common_options(Syntax& syntax) {
    syntax.option("--root", "DIR", subject_options_.root, "Read the system under DIR, not this machine");
    syntax.option("--confdir", "DIR", subject_options_.confdir,
                  "Read bare policy files (or one pam.conf), and assume their modules are installed");
    syntax.option("--catalogue", "FILE", subject_options_.catalogues, "Add descriptions of modules from FILE");
    syntax.option("--module-dir", "DIR", subject_options_.module_directories, "Look for modules in DIR first");
    syntax.flag("--upstream-replay", subject_options_.upstream_replay,
                "In setcred and close_session, count a jumping rule's result as upstream Linux-PAM does");
    syntax.flag("--json", wants_json_, "Write JSON");
}

void ServiceCommand::declare_service(Syntax& syntax, const char* type_help) {
    syntax.positional("SERVICE", service_, Syntax::Need::required, "A service, such as sshd or login");
    syntax.option("--type", "TYPE", type_, type_help);
}

Result<> ServiceCommand::load() {
    subject_ = TRY(analysis::Subject::open(subject_options_));
    policy_ = TRY(subject_->policy(service_));
    return {};
}

bool ServiceCommand::report_refusal(std::span<const Operation> operations) {
    for (const Operation operation : operations) {
        if (!policy_.stack(type_for(operation)).is_refused) continue;
        const analysis::CheckReport report = analysis::problems_of(*subject_, policy_, type_for(operation));
        write_out(wants_json_
                      ? to_json(report)
                      : concat(findings_text(report), "Until this is mended, the ", name_of(type_for(operation)),
                               " stack of ", quote(policy_.service), " runs no rule and refuses everyone.\n"));
        return true;
    }
    return false;
}

Result<analysis::Model> ServiceCommand::model_of(Operation operation) {
    if (!follows_success_) return analysis::model_stack(*subject_, policy_, operation);
    if (!is_replay(operation)) return fail("--after-success needs --type setcred or --type close_session");
    return analysis::model_replay(*subject_, policy_, operation);
}

Result<std::vector<Operation>> operations_for_type(std::string_view type) {
    std::vector<Operation> operations;
    for (const RuleType each : all_rule_types)
        if (type.empty() || type == name_of(each)) operations.push_back(analysis::main_operation(each));
    if (const auto operation = operation_named(type)) operations.push_back(*operation);
    if (operations.empty())
        return fail(
            concat("unknown type ", quote(type), "; use auth, account, password, session, setcred or close_session"));
    return operations;
}

} // namespace gatehouse::pamctl
