// pamctl disable: back to the system's own library.
#include "command.hpp"
#include "layout.hpp"
#include "switchover.hpp"

namespace gatehouse::pamctl {
namespace {

class DisableCommand final : public Command {
public:
    void declare(Syntax& syntax) override {
        syntax.flag("--at-deadline", waits_, "Wait, and act only if a trial runs out; 'enable' starts this itself");
        syntax.footer("It also clears up after a switch that was interrupted.\n"
                      "Exit status: 0 disabled, 2 misuse or a failure.");
    }

    Result<Exit> run() override {
        const auto copy = TRY(switchover::Copy::of_this_program());
        if (waits_) {
            TRY(switchover::watch_trial(copy));
            return Exit::fine;
        }
        auto host = TRY(switchover::Switch::acquire(copy));
        TRY(host.disable());
        const auto library = TRY(switchover::library_in_use(copy));
        if (library == copy.library())
            return fail("Gatehouse is the system's own library; there is none to go back to");
        write_out(concat("Disabled. New logins use ", printable(library.value_or("no libpam")), ".\n"));
        return Exit::fine;
    }

private:
    bool waits_ = false;
};

const Registration<DisableCommand> disable_command("disable", "Switch this host's logins back to Linux-PAM",
                                                   Section::managing);

} // namespace
} // namespace gatehouse::pamctl
