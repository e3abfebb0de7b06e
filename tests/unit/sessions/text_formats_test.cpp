#include "sessions/placement.hpp"
#include "sessions/runtime_directory.hpp"
#include "sessions/state.hpp"

#include <gmock/gmock.h>

namespace gatehouse::sessions {
namespace {

// Sessions outlast an upgrade, so later releases must go on reading this text.
constexpr std::string_view stored_login =
    "user=alice\nservice=sshd\nstart=1700000000\ncreate-session=1\nkill-session=1\n"
    "kill-user=0\nleader=412\nleader-start=9000\nleader-namespace=4026531836\n"
    "tracking-group=/cg/systemd/user/alice\norigin=/cg/systemd/ssh\n"
    "freezer-group=/cg/freezer/user/alice\n";

TEST(Records, AStoredLoginIsReadAndWrittenAlike) {
    const LoginRecord expected{
        .id = "c7",
        .user = "alice",
        .service = "sshd",
        .start_time = 1700000000,
        .kill = {.session = true},
        .leader = {412, 9000, 4026531836},
        .branches = {{Role::tracking, Cgroup("/cg/systemd/user/alice"), Cgroup("/cg/systemd/ssh")},
                     {Role::freezer, Cgroup("/cg/freezer/user/alice")}}};
    EXPECT_EQ(parse_login_record("/state/c7", stored_login).value(), expected);
    EXPECT_EQ(parse_login_record("/state/c7", concat(stored_login, "added-later=1\n")).value(), expected);
    EXPECT_EQ(to_text(expected), stored_login);
}

TEST(Records, DamageIsReportedWithItsLine) {
    for (const char* line : {"kill-user=perhaps", "leader=x", "no sign", "tracking-group=/cg",
                             "tracking-group=/cg/user/..", "controller-group=user/alice", "origin="})
        EXPECT_EQ(parse_login_record("c7", concat(stored_login, line)).error().where, (Location{"c7", 13})) << line;
    EXPECT_FALSE(parse_login_record("c7", ""));
    EXPECT_FALSE(parse_user_record("user", "name=../x\ntracking-group=/cg/user/x\n"));
}

TEST(GroupNames, OnlyWhatCouldCollideIsEscaped) {
    for (const std::string name : {"alice", "_apt", "cpu", "john.doe", "user", "___", "task"})
        EXPECT_EQ(group_name_for(name), name);
    for (const std::string name : {"tasks", "release_agent", "cgroup.procs", "memory.max", "io.smith", "_tasks"})
        EXPECT_EQ(group_name_for(name), "_" + name);
}

TEST(KernelText, Membership) {
    constexpr std::string_view text =
        "4:cpuset:/\n3:cpu,cpuacct:/a:b\n2:memory:/../outside\n1:name=systemd:/s\n0::/u\n";
    EXPECT_EQ(path_in_membership(text, "cpuset"), "");
    EXPECT_EQ(path_in_membership(text, "cpu"), "/a:b");
    EXPECT_EQ(path_in_membership(text, "name=systemd"), "/s");
    EXPECT_EQ(path_in_membership(text, ""), "/u");
    EXPECT_EQ(path_in_membership(text, "memory"), std::nullopt);
    EXPECT_EQ(path_in_membership(text, "pids"), std::nullopt);
}

TEST(KernelText, StartOfAProcess) {
    const auto line = [](char state, int threads) {
        return concat("7 (a) Z (b) ", state, " 1 7 7 0 -1 4 0 0 0 0 0 0 0 0 20 0 ", threads, " 0 5555 100 1\n");
    };
    EXPECT_EQ(start_of_running_process(line('S', 1)), 5555U);
    EXPECT_EQ(start_of_running_process(line('Z', 2)), 5555U);
    EXPECT_EQ(start_of_running_process(line('Z', 1)), std::nullopt);
    EXPECT_EQ(start_of_running_process(""), std::nullopt);
}

TEST(KernelText, MountPoints) {
    constexpr std::string_view table =
        "1 0 0:1 / /run/user/10 rw - tmpfs t rw\n2 1 0:2 / /run/user/10/b\\040\\134 rw - x y\n"
        "3 0 0:3 / /run/user/100/c rw - x y\n4 1 0:4 / /run/user/10/a rw - x y\n";
    EXPECT_THAT(mount_points_beneath(table, "/run/user/10"),
                testing::ElementsAre("/run/user/10/a", "/run/user/10/b \\"));
}

} // namespace
} // namespace gatehouse::sessions
