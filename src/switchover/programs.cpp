#include "switchover/programs.hpp"

#include "base/files.hpp"
#include "base/strings.hpp"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

namespace gatehouse::switchover {
namespace {

Result<pid_t> spawn(CommandLine command, BorrowedFd output) {
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (std::string& word : command) words.push_back(word.data());
    words.push_back(nullptr);

    posix_spawn_file_actions_t actions{};
    posix_spawnattr_t attributes{};
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    const bool is_prepared = posix_spawn_file_actions_adddup2(&actions, output.get(), STDOUT_FILENO) == 0 &&
                             posix_spawn_file_actions_adddup2(&actions, output.get(), STDERR_FILENO) == 0 &&
                             posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0) == 0 &&
                             posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1) == 0 &&
                             posix_spawn_file_actions_addchdir_np(&actions, "/") == 0 &&
                             posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID) == 0;
    pid_t child = 0;
    std::array<char*, 1> environment{};
    const int code = is_prepared
                         ? posix_spawn(&child, words.front(), &actions, &attributes, words.data(), environment.data())
                         : ENOMEM;
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    if (code != 0) return fail_code(code, concat("cannot run ", command.front()));
    return child;
}

} // namespace

Result<Finished> run_to_end(const CommandLine& command) {
    // A file, because whatever the program leaves running would hold a pipe open.
    const Fd output(memfd_create("output", MFD_CLOEXEC));
    if (!output) return fail_errno("cannot make a file in memory");
    (void)std::signal(SIGCHLD, SIG_DFL);
    const pid_t child = TRY(spawn(command, output));
    int status = 0;
    if (retry_interrupted([&] { return waitpid(child, &status, 0); }) < 0 || lseek(output.get(), 0, SEEK_SET) != 0)
        return fail_errno("cannot wait for ", command.front());
    return Finished{.succeeded = status == 0, .output = TRY(read_all(output, text_file_limit))};
}

Result<> run_successfully(const CommandLine& command) {
    const Finished finished = TRY(run_to_end(command));
    if (!finished.succeeded) return fail(concat(command.front(), " failed: ", trim(finished.output, " \n")));
    return {};
}

Result<> start_detached(const CommandLine& command) {
    const Fd nowhere = TRY(open_at(working_directory, "/dev/null", O_WRONLY));
    TRY(spawn(command, nowhere));
    return {};
}

} // namespace gatehouse::switchover
