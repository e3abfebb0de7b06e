#include <gatehouse/helper.hpp>

#include <gatehouse/descriptors.hpp>
#include <gatehouse/scope_exit.hpp>

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

namespace gatehouse {
namespace {

constexpr int first_free_descriptor = 3;
constexpr int could_not_run = 127;

struct HelperReport {
    int launch_error = 0;
    Ending ending;
};

struct HelperPipe {
    Fd reader;
    Fd writer;
};

// All that the children need, made beforehand because they must not allocate.
struct Launch {
    std::vector<char*> arguments;
    std::vector<char*> environment;
    Fd input;
    Fd output;
    Fd report;
};

// A host with closed standard descriptors would otherwise have ours in their place.
Result<Fd> copy_above_standard(BorrowedFd fd) {
    Fd copy(fcntl(fd.get(), F_DUPFD_CLOEXEC, first_free_descriptor));
    if (!copy) return fail_errno("cannot copy a descriptor");
    return copy;
}

Result<HelperPipe> make_helper_pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) return fail_errno("cannot make a pipe");
    HelperPipe made{Fd(ends[0]), Fd(ends[1])};
    for (Fd* end : {&made.reader, &made.writer})
        if (end->get() < first_free_descriptor) *end = TRY(copy_above_standard(*end));
    return made;
}

// Filled while we hold the reading end, so that writing can neither block nor raise SIGPIPE.
Result<Fd> pipe_holding(std::string_view input) {
    HelperPipe made = TRY(make_helper_pipe());
    if (fcntl(made.writer.get(), F_SETFL, O_NONBLOCK) != 0) return fail_errno("cannot set a pipe up");
    TRY(with_context(write_all(made.writer, input), "a helper's input"));
    return std::move(made.reader);
}

Result<Fd> output_sink() {
    if (const auto null = open_at(working_directory, "/dev/null", O_WRONLY)) return copy_above_standard(*null);
    // In a bare chroot: a descriptor that holds the place, and refuses writes.
    return pipe_holding({});
}

std::vector<char*> as_c_array(const std::vector<std::string>& strings) {
    std::vector<char*> pointers;
    pointers.reserve(strings.size() + 1);
    for (const std::string& text : strings) pointers.push_back(const_cast<char*>(text.c_str()));
    pointers.push_back(nullptr);
    return pointers;
}

[[noreturn]] void report_and_exit(int fd, const HelperReport& report) {
    std::ignore = write(fd, &report, sizeof report);
    // Should the report be lost, the supervisor must not take this for the helper's success.
    _exit(could_not_run);
}

bool set_standard_descriptors(const Helper& helper, const Launch& launch) {
    const bool inherits = std::holds_alternative<InheritOutput>(helper.output);
    // One that closes on exec is some other file, which took the place of a closed standard descriptor.
    for (const int fd : {STDOUT_FILENO, STDERR_FILENO})
        if ((!inherits || fcntl(fd, F_GETFD) != 0) && dup2(launch.output.get(), fd) < 0) return false;
    return dup2(launch.input.get(), STDIN_FILENO) >= 0;
}

// The C library's would signal threads that this process does not have.
bool set_all_uids(uid_t uid) {
#ifdef SYS_setresuid32
    return syscall(SYS_setresuid32, uid, uid, uid) == 0;
#else
    return syscall(SYS_setresuid, uid, uid, uid) == 0;
#endif
}

bool run_child_hook(const Helper& helper) noexcept {
    try {
        return !helper.in_child || helper.in_child();
    } catch (...) {
        errno = ENOMEM;
        return false;
    }
}

[[noreturn]] void become_helper(const Helper& helper, const Launch& launch) {
    int report = launch.report.get();
    if (setsid() >= 0 && run_child_hook(helper) && set_standard_descriptors(helper, launch) &&
        (!helper.uid || set_all_uids(*helper.uid)) &&
        (report == first_free_descriptor || dup3(report, first_free_descriptor, O_CLOEXEC) >= 0)) {
        report = first_free_descriptor;
        close_descriptors_from(first_free_descriptor + 1);
        sigset_t none{};
        sigemptyset(&none);
        pthread_sigmask(SIG_SETMASK, &none, nullptr);
        execve(launch.arguments[0], launch.arguments.data(), launch.environment.data());
    }
    report_and_exit(report, {.launch_error = errno != 0 ? errno : EIO});
}

HelperReport await_helper(pid_t child, std::optional<Duration> time_limit) {
    const Deadline deadline(time_limit.value_or(Duration::zero()));
    sigset_t child_ended{};
    sigemptyset(&child_ended);
    sigaddset(&child_ended, SIGCHLD);
    while (true) {
        int status = 0;
        const pid_t ended = waitpid(child, &status, WNOHANG);
        if (ended < 0) return {.launch_error = errno};
        if (ended == child && WIFEXITED(status)) return {.ending = {Ending::Kind::exited, WEXITSTATUS(status)}};
        if (ended == child) return {.ending = {Ending::Kind::killed, WTERMSIG(status)}};

        const auto left = deadline.left().count();
        if (time_limit && left == 0) break;
        const timespec interval{static_cast<time_t>(left / 1'000'000), static_cast<long>(left % 1'000'000 * 1000)};
        sigtimedwait(&child_ended, nullptr, time_limit ? &interval : nullptr);
    }
    kill(child, SIGKILL);
    kill(-child, SIGKILL);
    // One that cannot die, as on a dead network mount, is left to process 1.
    const timespec grace{.tv_sec = 1};
    sigtimedwait(&child_ended, nullptr, &grace);
    waitpid(child, nullptr, WNOHANG);
    return {.ending = {Ending::Kind::timed_out}};
}

// Every signal stays blocked here.
[[noreturn]] void supervise(const Helper& helper, const Launch& launch) {
    const struct sigaction by_default{};
    for (int number = 1; number < NSIG; ++number) sigaction(number, &by_default, nullptr);
    const pid_t child = _Fork();
    if (child == 0) become_helper(helper, launch);
    if (child < 0) report_and_exit(launch.report.get(), {.launch_error = errno});

    const int report = dup2(launch.report.get(), 0) == 0 ? 0 : launch.report.get();
    if (report == 0) close_descriptors_from(1);
    report_and_exit(report, await_helper(child, helper.time_limit));
}

Result<pid_t> start_supervisor(const Helper& helper, const Launch& launch) {
    sigset_t all{};
    sigset_t previous{};
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    // A child that is cloned with no exit signal, and never executes anything, is invisible to the host's wait().
    pid_t child = helper.in_child ? fork() : static_cast<pid_t>(syscall(SYS_clone, 0L, 0L, 0L, 0L, 0L));
    // An emulator or a system call filter may allow only the usual kind of child.
    if (child < 0 && !helper.in_child && (errno == EINVAL || errno == ENOSYS || errno == EPERM)) child = _Fork();
    if (child == 0) supervise(helper, launch);
    const int code = errno;
    pthread_sigmask(SIG_SETMASK, &previous, nullptr);
    if (child < 0) return fail_code(code, "cannot start a process");
    return child;
}

// Only what is there now, so that a writer who never stops cannot keep us. False if there was nothing.
bool pass_output_on(BorrowedFd output, const CaptureOutput& capture) {
    int waiting = 0;
    if (ioctl(output.get(), FIONREAD, &waiting) != 0 || waiting <= 0) return false;
    std::string piece(static_cast<std::size_t>(waiting), '\0');
    const ssize_t count = read(output.get(), piece.data(), piece.size());
    if (count > 0) capture({piece.data(), static_cast<std::size_t>(count)});
    return count > 0;
}

bool has_ended(pid_t supervisor) {
    siginfo_t info{};
    return waitid(P_PID, static_cast<id_t>(supervisor), &info, WEXITED | WNOHANG | WNOWAIT | __WALL) != 0 ||
           info.si_pid != 0;
}

Result<HelperReport> await_report(pid_t supervisor, BorrowedFd reports, BorrowedFd output,
                                  const CaptureOutput* capture) {
    constexpr int tick_milliseconds = 1000;
    std::array<pollfd, 2> watched{{{reports.get(), POLLIN, 0}, {output.get(), POLLIN, 0}}};
    // If the supervisor is killed, the pipe may stay open in a child that the host forked meanwhile.
    for (bool is_gone = false; watched[0].revents == 0;) {
        const int ready = retry_interrupted([&] { return poll(watched.data(), watched.size(), tick_milliseconds); });
        if (ready < 0) return fail_errno("cannot wait for it");
        if (watched[1].revents != 0 && !pass_output_on(output, *capture)) watched[1].fd = -1;
        if (is_gone && watched[0].revents == 0) return fail("its supervisor was killed");
        if (watched[0].revents == 0) is_gone = has_ended(supervisor);
    }
    if (capture != nullptr) pass_output_on(output, *capture);
    HelperReport report;
    if (retry_interrupted([&] { return read(reports.get(), &report, sizeof report); }) != sizeof report)
        return fail("its supervisor was killed");
    return report;
}

Result<HelperReport> launch_and_wait(const Helper& helper) {
    const NoCancellation held;
    pid_t supervisor = -1;
    // First, so that the pipes are closed before it waits.
    const ScopeExit reap([&] {
        if (supervisor > 0) retry_interrupted([&] { return waitpid(supervisor, nullptr, __WALL); });
    });
    const auto* capture = std::get_if<CaptureOutput>(&helper.output);
    const auto* file = std::get_if<BorrowedFd>(&helper.output);
    HelperPipe reports = TRY(make_helper_pipe());
    HelperPipe output;
    if (capture != nullptr)
        output = TRY(make_helper_pipe());
    else
        output.writer = TRY(file != nullptr ? copy_above_standard(*file) : output_sink());
    Fd input = TRY(pipe_holding(helper.input));

    supervisor = TRY(start_supervisor(helper, {as_c_array(helper.arguments), as_c_array(helper.environment),
                                               std::move(input), std::move(output.writer), std::move(reports.writer)}));
    return await_report(supervisor, reports.reader, output.reader, capture);
}

} // namespace

std::string Ending::to_string() const {
    if (kind == Kind::timed_out) return "timed out";
    return concat(kind == Kind::exited ? "exit code " : "caught signal ", number);
}

Result<Ending> run_helper(const Helper& helper) {
    if (helper.arguments.empty()) return fail_code(EINVAL, "cannot run a program with no name");
    const std::string action = concat("cannot run ", helper.arguments.front());
    const HelperReport report = TRY(with_context(launch_and_wait(helper), action));
    if (report.launch_error != 0) return fail_code(report.launch_error, action);
    return report.ending;
}

} // namespace gatehouse
