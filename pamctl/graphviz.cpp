#include "graphviz.hpp"

#include <gatehouse/fd.hpp>
#include <gatehouse/scope_exit.hpp>

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

namespace gatehouse::pamctl {
namespace {

constexpr std::size_t largest_picture = std::size_t{1} << 30U;

// Files in memory, where two pipes could block each other.
Result<Fd> file_in_memory(std::string_view content) {
    Fd file(memfd_create("graphviz", MFD_CLOEXEC));
    if (!file) return fail_errno("cannot make a file in memory");
    TRY(write_all(file, content));
    if (lseek(file.get(), 0, SEEK_SET) != 0) return fail_errno("cannot rewind a file in memory");
    return file;
}

Result<pid_t> spawn_dot(BorrowedFd input, BorrowedFd output, std::string_view format) {
    posix_spawn_file_actions_t actions{};
    int code = posix_spawn_file_actions_init(&actions);
    if (code != 0) return fail_code(code, "cannot run dot");
    const ScopeExit release([&] { posix_spawn_file_actions_destroy(&actions); });
    std::string program = "dot";
    std::string option = concat("-T", format);
    const std::array<char*, 3> arguments{program.data(), option.data(), nullptr};
    pid_t child = 0;
    code = posix_spawn_file_actions_adddup2(&actions, input.get(), STDIN_FILENO);
    if (code == 0) code = posix_spawn_file_actions_adddup2(&actions, output.get(), STDOUT_FILENO);
    if (code == 0) code = posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
    if (code == ENOENT) return fail("drawing needs Graphviz's dot: install graphviz, or use --format dot");
    if (code != 0) return fail_code(code, "cannot run dot");
    return child;
}

} // namespace

Result<std::string> run_graphviz(std::string_view dot, std::string_view format) {
    const Fd input = TRY(file_in_memory(dot));
    const Fd output = TRY(file_in_memory({}));
    const pid_t child = TRY(spawn_dot(input, output, format));
    int status = 0;
    if (retry_interrupted([&] { return waitpid(child, &status, 0); }) != child)
        return fail_errno("cannot wait for dot");
    if (status != 0) return fail("Graphviz's dot could not draw the picture");
    if (lseek(output.get(), 0, SEEK_SET) != 0) return fail_errno("cannot read the picture");
    return read_all(output, largest_picture);
}

} // namespace gatehouse::pamctl
