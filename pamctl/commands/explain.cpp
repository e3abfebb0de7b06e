// pamctl explain: what a service's stacks are, and who gets through them.
#include "analysis.hpp"
#include "analysis_command.hpp"
#include "layout.hpp"
#include "scenario_text.hpp"

#include <gatehouse/strings.hpp>

#include <set>

namespace gatehouse::pamctl {
namespace {

using analysis::Model;

std::string jump_text(const Model& model, RuleIndex rule, const analysis::Jump& jump) {
    if (!jump.target) return concat(jump.results, " jumps past the end, which fails");
    if (*jump.target != model.stack->end_of_level(rule)) return concat(jump.results, " jumps to ", *jump.target + 1);
    return concat(jump.results, " jumps to the end", model.stack->rules[rule].depth > 0 ? " of the substack" : "");
}

TableRow row_for_rule(const Model& model, RuleIndex rule) {
    const Statement& statement = model.statement(rule);
    const Rule& expanded = model.stack->rules[rule];
    std::vector<std::string> remarks;
    if (model.is_missing(rule) || expanded.kind == Rule::Kind::missing_include) remarks.emplace_back("missing");
    for (const analysis::Jump& jump : jumps_of(model, rule)) remarks.push_back(jump_text(model, rule, jump));
    const std::string indent(2 * std::size_t{expanded.depth}, ' ');
    return {{concat(rule + 1), Style::strong},
            {short_place(statement), Style::faint},
            {indent + (statement.type ? analysis::written_form(statement.control_field) : "")},
            {model.is_module(rule) ? model.call(rule) : statement.target.text},
            {join(remarks, "; "), Style::note}};
}

std::string check_phrase(const Model& model, RuleIndex rule) {
    const std::string name = styled(Style::strong, printable(model.label(rule)));
    if (model.is_unknown(rule)) return concat(name, " succeeds or abstains (an unknown module)");
    const std::string_view summary = model.behaviours[rule]->summary;
    return concat(name, " succeeds", summary.empty() ? "" : concat(" (it ", printable(summary), ')'));
}

std::string way_text(const Model& model, const analysis::WayIn& way) {
    std::vector<std::string> phrases;
    for (const RuleIndex rule : way.checks) phrases.push_back(check_phrase(model, rule));
    if (way.checks.empty() && model.operation == Operation::authenticate)
        phrases.push_back(styled(Style::bad, "no credential at all is checked"));
    std::vector<std::string> gates;
    for (const RuleIndex rule : way.gates) gates.push_back(printable(model.label(rule)));
    if (gates.size() == 1) phrases.push_back(gates.front() + " does not refuse");
    if (gates.size() > 1) phrases.push_back("none of these refuses: " + join(gates, ", "));
    return phrases.empty() ? "no module has to pass" : join(phrases, "\n     and ");
}

std::string ways_in_text(const analysis::Explanation& explanation) {
    const Model& model = *explanation.model;
    const std::vector<analysis::WayIn>& ways = explanation.ways_in.ways;
    if (ways.empty())
        return concat("  ", styled(Style::bad, "Nobody gets through"), ", whatever the modules return.\n");
    std::string text = ways.size() == 1 ? "  One way through:\n" : concat("  ", ways.size(), " ways through:\n");
    for (const analysis::WayIn& way : ways) text += concat("   - ", way_text(model, way), '\n');
    std::vector<std::string> notes;
    if (!explanation.ways_in.is_complete) notes.emplace_back("there may be more; the list stops here");
    if (const auto names = model.unknown_modules(); !names.empty())
        notes.push_back("this rests on unknown modules, which are taken to return anything: " + join(names, ", "));
    return text + advice_text(notes);
}

std::string explanation_text(const std::string& service, const analysis::Explanation& explanation) {
    const Model& model = *explanation.model;
    const std::string title = styled(Style::strong, stack_title(service, model)) + '\n';
    if (model.size() == 0) return title + "  There is no rule, so everyone is refused.\n";
    std::vector<TableRow> rows;
    for (RuleIndex rule = 0; rule < model.size(); ++rule) rows.push_back(row_for_rule(model, rule));
    if (!explanation.scenario) return concat(title, table_text(rows), '\n', ways_in_text(explanation));
    return concat(title, table_text(rows), "\n  Step by step, for an ordinary user whom the other modules accept:\n",
                  scenario_text(model, *explanation.scenario, explanation.is_assumed));
}

class ExplainCommand final : public ServiceCommand {
public:
    void declare(Syntax& syntax) override {
        declare_service(syntax, "Only auth, account, password, session, setcred or close_session");
        syntax.option("--assume", "MODULE=RESULT", assumed_, "Walk through the run in which MODULE returns RESULT");
        syntax.flag("--after-success", follows_success_,
                    "For setcred and close_session: on a handle that has authenticated, or opened its session");
        declare_common_options(syntax);
        syntax.footer(
            "MODULE is a name (pam_unix.so), a name with arguments ('pam_faillock.so preauth') or FILE:LINE.\n"
            "RESULT is success, auth_err, user_unknown, ignore or another result from pam.conf(5).\n\n"
            "Examples:\n"
            "  pamctl explain sshd\n"
            "  pamctl explain login --type auth --assume pam_unix.so=auth_err");
    }

    Result<Exit> run() override {
        const std::vector<Operation> operations = TRY(operations_for_type(type_));
        const auto assumptions = TRY(analysis::Assumption::parse_all(assumed_));
        TRY(load());
        if (report_refusal(operations)) return Exit::negative;
        std::vector<Model> models;
        for (const Operation operation : operations) models.push_back(TRY(model_of(operation)));
        if (!assumptions.empty()) models = {TRY(stack_for(std::move(models), assumptions))};

        std::vector<analysis::Explanation> explanations;
        for (Model& model : models) explanations.push_back(explain(model, assumptions));
        write_out(wants_json_ ? to_json(policy_.service, explanations) : text_of(explanations));
        return Exit::fine;
    }

private:
    // A scenario is one stack's: the first that has every module assumed.
    static Result<Model> stack_for(std::vector<Model> models, std::span<const analysis::Assumption> assumptions) {
        for (Model& model : models)
            if (require_matches(model, assumptions)) return std::move(model);
        return Failure(require_matches(models.front(), assumptions).error());
    }

    [[nodiscard]] std::string text_of(std::span<const analysis::Explanation> explanations) const {
        std::vector<std::string> parts;
        for (const analysis::Explanation& explanation : explanations)
            parts.push_back(explanation_text(policy_.service, explanation));
        std::set<std::string> paths;
        for (const SharedPolicyFile& file : policy_.files) paths.insert(analysis::directory_of(file->text.path));
        parts.push_back(styled(Style::faint, printable("The files are in " + join(paths, " and "))) + '\n');
        return join(parts, "\n");
    }

    std::vector<std::string> assumed_;
};

const Registration<ExplainCommand> explain_command("explain", "Show a service's rules, and in plain words who gets in",
                                                   Section::analysing);

} // namespace
} // namespace gatehouse::pamctl
