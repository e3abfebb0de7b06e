#include <gatehouse/file_lock.hpp>
#include <gatehouse/helper.hpp>

#include <gtest/gtest.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

namespace gatehouse {
namespace {

using namespace std::chrono_literals;

Helper helper_script(const char* script) {
    return {.arguments = {"/bin/sh", "-c", script}, .time_limit = 120s};
}

std::string transcript_of(Helper helper) {
    std::string output;
    helper.output = CaptureOutput([&](std::string_view piece) { output += piece; });
    const auto ending = run_helper(helper);
    return output + (ending ? ending->to_string() : ending.error().message);
}

TEST(Helper, GetsItsInputAndEnvironmentAndNothingOfTheHosts) {
    const Fd stray(fcntl(STDERR_FILENO, F_DUPFD, 7));
    Helper helper = helper_script("cat; echo $A$HOME >&2; ls /proc/$$/fd; exit 3");
    helper.input = "in\n";
    helper.environment = {"A=1"};
    EXPECT_EQ(transcript_of(helper), "in\n1\n0\n1\n2\nexit code 3");
    EXPECT_EQ(waitpid(-1, nullptr, WNOHANG | __WALL), -1);
}

TEST(Helper, IsWaitedForWhileTheHostIgnoresSignals) {
    const auto on_child = signal(SIGCHLD, SIG_IGN);
    const auto on_termination = signal(SIGTERM, SIG_IGN);
    Helper helper = helper_script("kill -TERM $$");
    EXPECT_EQ(transcript_of(helper), "caught signal 15");
    helper.in_child = [] { return true; };
    EXPECT_EQ(transcript_of(helper), "caught signal 15");
    EXPECT_EQ(signal(SIGCHLD, on_child), SIG_IGN);
    EXPECT_EQ(signal(SIGTERM, on_termination), SIG_IGN);
}

TEST(Helper, IsKilledAtItsDeadline) {
    Helper helper = helper_script("sleep 1000");
    helper.time_limit = 10ms;
    EXPECT_EQ(transcript_of(helper), "timed out");
}

TEST(Helper, MayWriteMoreThanAPipeHoldsAndLeaveAWriterBehind) {
    EXPECT_EQ(transcript_of(helper_script("head -c 200000 /dev/zero")), std::string(200'000, '\0') + "exit code 0");
    EXPECT_TRUE(transcript_of(helper_script("yes &")).ends_with("exit code 0"));
}

TEST(Helper, WritesToAGivenFile) {
    const Fd file(memfd_create("output", MFD_CLOEXEC));
    Helper helper = helper_script("echo out; echo err >&2");
    helper.output = BorrowedFd(file);
    ASSERT_TRUE(run_helper(helper).value().is_success());
    lseek(file.get(), 0, SEEK_SET);
    EXPECT_EQ(read_all(file, 100).value(), "out\nerr\n");
}

TEST(Helper, ThatCannotStartIsAnError) {
    EXPECT_EQ(run_helper({.arguments = {"/absent"}}).error().code, ENOENT);
    Helper helper = helper_script("true");
    helper.in_child = [] { return chdir("/dev/null") == 0; };
    EXPECT_EQ(run_helper(helper).error().code, ENOTDIR);
    const std::string flood(std::size_t{4} << 20U, 'x');
    helper.input = flood;
    EXPECT_EQ(run_helper(helper).error().code, EAGAIN);
}

TEST(LockedFile, KeepsOthersOutForABoundedTimeThoughACopyStaysOpen) {
    const Fd file(memfd_create("locked", MFD_CLOEXEC));
    for (const LockKind kind : {LockKind::flock, LockKind::record}) {
        const auto lock = [&] {
            const std::string path = concat("/proc/self/fd/", file.get());
            return LockedFile::lock(open_at(working_directory, path, O_RDWR).value(), kind, 1ms);
        };
        Fd copy;
        {
            const auto held = lock();
            copy = Fd(dup(held.value().fd().get()));
            EXPECT_EQ(lock().error().code, ETIMEDOUT);
        }
        EXPECT_TRUE(lock());
    }
}

} // namespace
} // namespace gatehouse
