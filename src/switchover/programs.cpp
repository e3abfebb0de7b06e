#include "switchover/programs.hpp"

#include "base/strings.hpp"
#include "os/helper.hpp"

namespace gatehouse::switchover {

Result<Finished> run_to_end(const CommandLine& command) {
    // A module that hangs the test transaction would hang logins too.
    constexpr std::chrono::minutes patience(5);
    std::string output;
    const CaptureOutput gather = [&](std::string_view piece) { output += piece; };
    const Ending ending = TRY(run_helper({.arguments = command, .output = gather, .patience = patience}));
    if (ending.kind != Ending::Kind::exited) output += concat(ending.to_string(), '\n');
    return Finished{.succeeded = ending.is_success(), .output = output};
}

Result<> run_successfully(const CommandLine& command) {
    const Finished finished = TRY(run_to_end(command));
    if (!finished.succeeded) return fail(concat(command.front(), " failed: ", trim(finished.output, " \n")));
    return {};
}

Result<> start_detached(CommandLine command) {
    command.insert(command.begin(), {"/usr/bin/setsid", "--fork"});
    const Ending ending = TRY(run_helper({.arguments = command}));
    if (!ending.is_success()) return fail(concat("setsid failed: ", ending.to_string()));
    return {};
}

} // namespace gatehouse::switchover
