// pamctl prove: whether a claim holds for every result of every rule.
#include "analysis.hpp"
#include "analysis_command.hpp"
#include "layout.hpp"
#include "scenario_text.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pamctl {
namespace {

Result<std::vector<analysis::RulePattern>> patterns_in(std::string_view list) {
    std::vector<analysis::RulePattern> patterns;
    for (const std::string_view text : split(list, ',')) patterns.push_back(TRY(analysis::RulePattern::parse(text)));
    return patterns;
}

class ProveCommand final : public ServiceCommand {
public:
    void declare(Syntax& syntax) override {
        declare_service(syntax, "auth (the default), account, password, session, setcred or close_session");
        syntax.option("--requires", "MODULE", required_, "Claim: every success has MODULE returning success");
        syntax.option("--all-of", "A,B", required_, "Claim: every success has each of these returning success");
        syntax.option("--any-of", "A,B", alternatives_, "Claim: every success has one of these returning success");
        syntax.flag("--possible", claims_possible_, "Claim: the stack can succeed at all");
        syntax.flag("--lockout", claims_lockout_,
                    "Claim: pam_faillock counts every wrong password, and its lock holds");
        syntax.flag("--only-guesses", claims_only_guesses_, "Claim: pam_faillock does not count an unanswered prompt");
        syntax.option("--assume", "MODULE=RESULT", assumed_, "Consider only runs in which MODULE returns RESULT");
        syntax.flag("--after-success", follows_success_,
                    "For setcred and close_session: on a handle that has authenticated, or opened its session");
        declare_common_options(syntax);
        syntax.footer(
            "MODULE is a name (pam_unix.so), a name with arguments ('pam_faillock.so preauth') or FILE:LINE.\n"
            "A false claim comes with a shortest run that breaks it.\n"
            "Exit status: 0 every claim is true, 1 one is false, 2 misuse or unreadable input.\n\n"
            "Examples:\n"
            "  pamctl prove sshd --requires pam_google_authenticator.so\n"
            "  pamctl prove su --any-of pam_unix.so,pam_rootok.so --possible\n"
            "  pamctl prove login --possible --assume pam_sss.so=authinfo_unavail");
    }

    Result<Exit> run() override {
        const Operation operation = TRY(operations_for_type(type_)).front();
        TRY(require_a_claim(operation));
        const auto assumptions = TRY(analysis::Assumption::parse_all(assumed_));
        TRY(load());
        if (report_refusal(std::array{operation})) return Exit::negative;
        analysis::Model model = TRY(model_of(operation));
        TRY(require_matches(model, assumptions));
        const std::vector<bool> is_assumed = assume(model, assumptions);

        const std::vector<analysis::Judgement> judgements = TRY(judge(model));
        if (wants_json_)
            write_out(to_json(policy_.service, model, judgements));
        else
            for (const analysis::Judgement& judgement : judgements) write_out(text_of(model, judgement, is_assumed));
        return std::ranges::all_of(judgements, &analysis::Judgement::holds) ? Exit::fine : Exit::negative;
    }

private:
    [[nodiscard]] Result<> require_a_claim(Operation operation) const {
        const bool is_about_lockout = claims_lockout_ || claims_only_guesses_;
        if (is_about_lockout && operation != Operation::authenticate)
            return fail("--lockout and --only-guesses are about the auth stack");
        if (required_.empty() && alternatives_.empty() && !claims_possible_ && !is_about_lockout)
            return fail(
                "say what to prove: --requires MODULE, --all-of, --any-of, --possible, --lockout or --only-guesses");
        return {};
    }

    [[nodiscard]] Result<std::vector<analysis::Judgement>> judge(const analysis::Model& model) const {
        std::vector<analysis::Judgement> judgements;
        for (const std::string& list : required_) {
            const auto patterns = TRY(patterns_in(list));
            for (const analysis::RulePattern& pattern : patterns)
                judgements.push_back(prove_required(model, std::span(&pattern, 1)));
        }
        for (const std::string& list : alternatives_)
            judgements.push_back(prove_required(model, TRY(patterns_in(list))));
        if (claims_possible_) judgements.push_back(prove_possible(model));
        if (claims_lockout_)
            std::ranges::move(prove_lockout(model, describe_stack(*subject_, policy_, Operation::acct_mgmt)),
                              std::back_inserter(judgements));
        if (claims_only_guesses_) judgements.push_back(prove_only_guesses_count(model));
        return judgements;
    }

    [[nodiscard]] std::string text_of(const analysis::Model& model, const analysis::Judgement& judgement,
                                      const std::vector<bool>& is_assumed) const {
        std::string text =
            concat(judgement.holds ? styled(Style::good, "TRUE") : styled(Style::bad, "FALSE"), "  ",
                   stack_title(policy_.service, model), ": ", styled(Style::strong, printable(judgement.claim)),
                   assumed_.empty() ? "" : ", given ", printable(join(assumed_, " and ")), '\n');
        if (judgement.scenario)
            text += concat("  ", judgement.scenario_is, ":\n", scenario_text(model, *judgement.scenario, is_assumed));
        return text + advice_text(judgement.notes, judgement.help);
    }

    std::vector<std::string> required_;
    std::vector<std::string> alternatives_;
    std::vector<std::string> assumed_;
    bool claims_possible_ = false;
    bool claims_lockout_ = false;
    bool claims_only_guesses_ = false;
};

const Registration<ProveCommand> prove_command("prove", "Prove that a module cannot be got around, or show how it can",
                                               Section::analysing);

} // namespace
} // namespace gatehouse::pamctl
