// pamctl confirm: keeps Gatehouse after a trial.
#include "command.hpp"
#include "layout.hpp"
#include "switchover.hpp"

namespace gatehouse::pamctl {
namespace {

class ConfirmCommand final : public Command {
public:
    void declare(Syntax& syntax) override {
        syntax.footer("Run it from a new login, which shows that logins work.\n"
                      "Exit status: 0 Gatehouse stays, 1 there is no trial to confirm, 2 misuse or a failure.");
    }

    Result<Exit> run() override {
        const auto copy = TRY(switchover::Copy::of_this_program());
        auto host = TRY(switchover::Switch::acquire(copy));
        const switchover::State state = TRY(switchover::find_situation(copy)).state;
        if (state != switchover::State::on_trial && state != switchover::State::enabled) {
            write_out("There is no trial to confirm: it has ended, or never began. See 'pamctl status'.\n");
            return Exit::negative;
        }
        TRY(host.enable());
        write_out(concat(styled(Style::good, "Confirmed."), " Gatehouse stays until 'pamctl disable'.\n"));
        return Exit::fine;
    }
};

const Registration<ConfirmCommand> confirm_command("confirm", "Keep Gatehouse after 'enable --revert-after'",
                                                   Section::managing);

} // namespace
} // namespace gatehouse::pamctl
