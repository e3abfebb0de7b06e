// pamctl check: everything that is wrong with a policy.
#include "analysis.hpp"
#include "analysis_command.hpp"
#include "findings.hpp"
#include "layout.hpp"

namespace gatehouse::pamctl {
namespace {

class CheckCommand final : public AnalysisCommand {
public:
    void declare(Syntax& syntax) override {
        syntax.positional("SERVICE", options_.services, Syntax::Need::optional,
                          "The services to check; all by default");
        syntax.flag("--strict", is_strict_, "Fail on warnings too");
        syntax.flag("--portable", options_.portable, "Warn of includes that another Linux-PAM would read otherwise");
        syntax.flag("--sarif", wants_sarif_, "Write SARIF 2.1.0, for CI");
        declare_common_options(syntax);
        syntax.footer("To accept a finding, put '# pamctl: allow NAME' on its line or the line above.\n"
                      "Exit status: 0 no error, 1 an error was found, 2 misuse or unreadable input.\n\n"
                      "Examples:\n"
                      "  pamctl check\n"
                      "  pamctl check sshd sudo --strict\n"
                      "  pamctl check --confdir roles/pam/files --sarif > pam.sarif");
    }

    Result<Exit> run() override {
        if (wants_json_ && wants_sarif_) return fail("give --json or --sarif, not both");
        const auto subject = TRY(analysis::Subject::open(subject_options_));
        const analysis::CheckReport report = TRY(analysis::check(*subject, options_));
        if (wants_sarif_)
            write_out(to_sarif(report, subject->root()));
        else
            write_out(wants_json_ ? to_json(report) : findings_text(report) + summary_text(report));
        const bool fails = is_strict_ ? !report.findings.empty() : report.count(Severity::error) > 0;
        return fails ? Exit::negative : Exit::fine;
    }

private:
    analysis::CheckOptions options_;
    bool is_strict_ = false;
    bool wants_sarif_ = false;
};

const Registration<CheckCommand> check_command("check", "Find the mistakes in a policy and in its modules' files",
                                               Section::analysing);

} // namespace
} // namespace gatehouse::pamctl
