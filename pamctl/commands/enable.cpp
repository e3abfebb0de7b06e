// pamctl enable: switches the host to Gatehouse, once that looks safe.
#include "command.hpp"
#include "findings.hpp"
#include "layout.hpp"
#include "switchover.hpp"

#include <gatehouse/strings.hpp>

#include <set>

namespace gatehouse::pamctl {
namespace {

bool stands_in_the_way(const Diagnostic& diagnostic) {
    return diagnostic.severity == Severity::error || diagnostic.name == reads_differently;
}

// Shows what would break or be read differently, and returns whether nothing would.
Result<bool> policy_carries_over(const switchover::Copy& copy) {
    const auto subject = TRY(analysis::Subject::open({.module_directories = {copy.module_directory()}}));
    analysis::CheckReport report = TRY(analysis::check(*subject, {}));
    const std::size_t warnings =
        std::erase_if(report.findings, [](const auto& finding) { return !stands_in_the_way(finding.diagnostic); });
    if (report.findings.empty()) {
        write_out(concat("Checked ", count_of(report.services.size(), "service"),
                         ": none would break or be read differently.\n"));
        if (warnings > 0) write_out(concat("'pamctl check' shows ", count_of(warnings, "warning"), ".\n"));
        return true;
    }
    std::set<std::string> affected;
    for (const analysis::Finding& finding : report.findings)
        affected.insert(finding.services.begin(), finding.services.end());
    write_out(
        concat(findings_text(report), "Would break or be read differently: ", printable(join(affected, ", ")), ".\n"));
    return false;
}

class EnableCommand final : public Command {
public:
    void declare(Syntax& syntax) override {
        syntax.option("--revert-after", "SECONDS", revert_after_,
                      "Go back after that long, or at a reboot, unless 'pamctl confirm' is run");
        syntax.option("--service", "NAME", service_, "The service of the test transaction (default: su)");
        syntax.option("--user", "NAME", user_, "The user of the test transaction (default: root)");
        syntax.flag("--force", is_forced_, "Switch in spite of what 'check' finds; the test must still pass");
        syntax.footer("It checks the policy, then tests an account check and a session on the new library.\n"
                      "Exit status: 0 enabled, 1 refused with nothing changed, 2 misuse or a failure.\n\n"
                      "Example:\n"
                      "  pamctl enable --revert-after 300     # log in anew, then:\n"
                      "  pamctl confirm");
    }

    Result<Exit> run() override {
        const auto trial = parse_integer<std::uint32_t>(revert_after_);
        if (revert_after_ != for_good && trial.value_or(0) == 0)
            return fail(concat("--revert-after needs a number of seconds above 0, not ", quote(revert_after_)));
        const auto copy = TRY(switchover::Copy::of_this_program());
        auto host = TRY(switchover::Switch::acquire(copy));
        const switchover::State state = TRY(switchover::find_situation(copy)).state;
        if (state == switchover::State::other_copy)
            return fail("another copy of Gatehouse is enabled; run 'pamctl disable' first");
        if (state == switchover::State::enabled || state == switchover::State::system_library) {
            write_out("Gatehouse is already enabled.\n");
            return Exit::fine;
        }
        if (!TRY(looks_safe(copy))) {
            write_out(concat(styled(Style::bad, "Refused."), " Nothing was changed.\n"));
            return Exit::negative;
        }
        TRY(trial ? host.begin_trial(std::chrono::seconds(*trial)) : host.enable());
        write_out(concat(styled(Style::good, "Enabled."), " New logins use ", printable(copy.library()), ".\n"));
        if (trial)
            write_out(concat("Log in anew and run 'pamctl confirm'. Otherwise Linux-PAM returns in ",
                             count_of(*trial, "second"), ", or at a reboot.\n"));
        return Exit::fine;
    }

private:
    [[nodiscard]] Result<bool> looks_safe(const switchover::Copy& copy) const {
        if (const Result<> fit = copy.require_fit_for_logins(); !fit) {
            write_out(concat(printable(fit.error().to_string()), ".\n"));
            return false;
        }
        if (!TRY(policy_carries_over(copy)) && !is_forced_) return false;
        // In a process of its own: modules change limits, mounts and cgroups, and might crash.
        const auto test = TRY(switchover::run_to_end(
            {copy.program, "run", service_, user_, "acct_mgmt", "open_session", "close_session", "--trace"}));
        if (!test.succeeded) write_out(test.output);
        write_out(printable(concat("A session of ", service_, " for ", user_, test.succeeded ? " works" : " fails",
                                   " on the new library.")) +
                  '\n');
        return test.succeeded;
    }

    // Not empty, so that an empty value from an unset shell variable is an error and not a switch for good.
    static constexpr const char* for_good = "never";

    std::string revert_after_ = for_good;
    std::string service_ = "su";
    std::string user_ = "root";
    bool is_forced_ = false;
};

const Registration<EnableCommand> enable_command("enable", "Switch this host's logins to Gatehouse", Section::managing);

} // namespace
} // namespace gatehouse::pamctl
