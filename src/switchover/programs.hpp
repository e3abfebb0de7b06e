// Running the few programs that a switch needs, with an empty environment and no input.
#pragma once

#include <gatehouse/result.hpp>

#include <vector>

namespace gatehouse::switchover {

/// The first word is an absolute path.
using CommandLine = std::vector<std::string>;

struct Finished {
    bool succeeded = false;
    std::string output; ///< Both streams.
};

Result<Finished> run_to_end(const CommandLine& command);
/// As run_to_end(), and a failure is an error that quotes the output.
Result<> run_successfully(const CommandLine& command);
/// In a session of its own, with no terminal and none of this process's descriptors.
Result<> start_detached(CommandLine command);

} // namespace gatehouse::switchover
