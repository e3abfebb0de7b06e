// pamctl status: which library and modules logins use.
#include "analysis.hpp"
#include "command.hpp"
#include "engine.hpp"
#include "layout.hpp"
#include "switchover.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse::pamctl {
namespace {

std::string state_text(const switchover::Situation& situation) {
    using enum switchover::State;
    switch (situation.state) {
    case disabled: return "disabled";
    case on_trial:
        return concat("on trial for ", count_of(static_cast<std::size_t>(situation.trial_left.count()), "more second"),
                      "; 'pamctl confirm' keeps it");
    case enabled: return "enabled";
    case system_library: return "enabled, as the system's own library";
    case other_copy: return "enabled, from another prefix";
    case unfinished: break;
    }
    return "unfinished: a switch was interrupted or a reboot ended a trial; 'pamctl disable' clears up";
}

using ModulesByDirectory = std::map<std::string, std::set<std::string>>;

// The modules that the policy names, by where that library finds them.
Result<ModulesByDirectory> modules_in_use(const std::string& library) {
    const auto subject =
        TRY(analysis::Subject::open({.module_directories = {concat(analysis::directory_of(library), "/security")}}));
    ModulesByDirectory modules;
    for (const std::string& service : TRY(subject->services())) {
        const Policy policy = TRY(subject->policy(service));
        for (const Stack& stack : policy.stacks)
            for (const Rule& rule : stack.rules) {
                if (rule.kind != Rule::Kind::module) continue;
                const std::string& path = subject->installed(*rule.statement)->path;
                modules[path.empty() ? "" : analysis::directory_of(path)].emplace(
                    module_name(rule.statement->target.text));
            }
    }
    return modules;
}

void write_field(std::string_view title, const std::set<std::string>& names) {
    if (!names.empty()) write_out(concat(printable(title), ": ", printable(join(names, " ")), '\n'));
}

class StatusCommand final : public Command {
public:
    void declare(Syntax& syntax) override {
        syntax.footer("It asks the dynamic loader, so it shows what a program started now would get.\n"
                      "Exit status: 0, or 2 for misuse or a failure.");
    }

    Result<Exit> run() override {
        const auto situation = TRY(switchover::find_situation(TRY(switchover::Copy::of_this_program())));
        write_out(concat("Gatehouse: ", state_text(situation), '\n'));
        write_out(concat("Library: ", printable(situation.library.value_or("none")), '\n'));
        if (!situation.library) return Exit::fine;
        for (const auto& [directory, names] : TRY(modules_in_use(*situation.library)))
            write_field(directory.empty() ? "Modules not installed" : concat("Modules from ", directory), names);
        write_field("On an earlier library until restarted",
                    switchover::programs_on_another_library(*situation.library));
        return Exit::fine;
    }
};

const Registration<StatusCommand> status_command("status", "Show which library and modules logins use",
                                                 Section::managing);

} // namespace
} // namespace gatehouse::pamctl
