#include "settings.hpp"

#include <gmock/gmock.h>

namespace gatehouse::pam_systemd {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// What a rule's arguments come to for an ordinary user.
struct Configured : sessions::LoginOptions {
    Settings options;
    KillPolicy kill;
    Diagnostics faults;
};

Configured settings_of(const std::vector<const char*>& words) {
    Settings settings;
    Diagnostics faults = OptionList(settings).parse(Arguments(words)).bad_values;
    if (const auto near_miss = find_near_miss(settings)) faults.push_back(*near_miss);
    return {login_options(settings), settings, kill_policy_for(settings, {.name = "carol", .uid = 4712}).value(),
            faults};
}

TEST(Settings, DefaultsAreTheSpecifiedOnes) {
    const auto settings = settings_of({});
    EXPECT_TRUE(settings.create_session);
    EXPECT_EQ(settings.kill, KillPolicy{});
    EXPECT_THAT(*settings.options.kill.only_users, ElementsAre());
    EXPECT_THAT(*settings.options.kill.exclude_users, ElementsAre("root"));
    EXPECT_THAT(settings.controllers, ElementsAre());
    EXPECT_THAT(settings.reset_controllers, ElementsAre("cpu"));
}

TEST(Settings, BooleansHaveTheUsualSpellings) {
    for (const char* word :
         {"kill-user=1", "kill-user=yes", "kill-user=Y", "kill-user=TRUE", "kill-user=t", "kill-user=on"})
        EXPECT_TRUE(settings_of({word}).kill.user) << word;
    for (const char* word : {"create-session=0", "create-session=No", "create-session=false", "create-session=off"})
        EXPECT_FALSE(settings_of({word}).create_session) << word;
}

TEST(Settings, Limits) {
    EXPECT_EQ(settings_of({"memory-max=4096"}).limits.memory_bytes, 4096U);
    EXPECT_EQ(settings_of({"memory-max=3k"}).limits.memory_bytes, 3072U);
    EXPECT_EQ(settings_of({"memory-max=2T"}).limits.memory_bytes, std::uint64_t{2} << 40U);
    EXPECT_EQ(settings_of({"memory-max=infinity"}).limits.memory_bytes, unlimited);
    EXPECT_EQ(settings_of({"tasks-max=max"}).limits.tasks, unlimited);
    EXPECT_EQ(settings_of({"cpu-weight=10000"}).limits.cpu_weight, 10000U);
}

TEST(Settings, AnInvalidValueNamesItsOption) {
    for (const std::string word : {"create-session=",
                                   "kill-session=2",
                                   "kill-user=yes,",
                                   "kill-only-users=alice,",
                                   "kill-only-users=,",
                                   "kill-exclude-users=-1",
                                   "kill-exclude-users=4294967296",
                                   "kill-exclude-users=\"root\"",
                                   "kill-exclude-users=root;alice",
                                   "kill-exclude-users=root\r",
                                   "kill-exclude-users=\u201calice\u201d",
                                   "controllers=cpus",
                                   "controllers=../cpu",
                                   "reset-controllers=cpu,",
                                   "standalone=maybe",
                                   "cgroup-root=",
                                   "cgroup-root=relative",
                                   "cgroup-root=/a/../b",
                                   "cgroup-root=/a\nb",
                                   "memory-max=",
                                   "memory-max=M",
                                   "memory-max=0",
                                   "memory-max=1.5G",
                                   "memory-max=16777216T",
                                   "tasks-max=1k",
                                   "tasks-max=4194305",
                                   "cpu-weight=0",
                                   "timeout=0",
                                   "type=x 11",
                                   "debug=loud"}) {
        const auto settings = settings_of({word.c_str()});
        ASSERT_EQ(settings.faults.size(), 1U) << word;
        EXPECT_THAT(settings.faults[0].message, HasSubstr(word.substr(0, word.find('=') + 1)));
    }
}

TEST(Settings, ASlipCostsOnlyItsOwnOption) {
    const auto settings = settings_of({"memory-max=\"3k\"", "tasks-max=many", "timeout=5s", "kill-user=1"});
    EXPECT_EQ(settings.limits.memory_bytes, 3072U);
    EXPECT_EQ(settings.limits.tasks, std::nullopt);
    EXPECT_EQ(settings.time_limit, std::chrono::seconds(5));
    EXPECT_TRUE(settings.kill.user);
    EXPECT_EQ(settings.faults.size(), 3U);
}

TEST(Settings, AWordThatMayBeAKillOptionIsNotPassedOver) {
    for (const char* word : {"kill-session", "Kill-Exclude-Users=bob", "kil-exclude-users=bob", "kill_only_users=bob"})
        EXPECT_FALSE(settings_of({"kill-user=1", word}).kill.user) << word;
    EXPECT_TRUE(settings_of({"area=work", "default-capability-ambient-set=", "debug", "no_warn"}).faults.empty());
}

TEST(Settings, AStrayWordMayBelongToAListOfUsers) {
    EXPECT_FALSE(settings_of({"kill-user=1", "kill-exclude-users=root", "alice"}).kill.user);
    EXPECT_FALSE(settings_of({"kill-user=1", "kill-exclude-users=root", "alice", "kill-exclude-users=bob"}).kill.user);
    EXPECT_TRUE(settings_of({"kill-user=1", "kill-exclude-users=root", "debug"}).kill.user);
}

TEST(Settings, RepeatingAKillOptionDropsNoExclusionAndNoFault) {
    EXPECT_FALSE(settings_of({"kill-user=1", "kill-exclude-users=carol", "kill-exclude-users=bob"}).kill.user);
    EXPECT_FALSE(settings_of({"kill-user=1", "kill-exclude-users=carol;", "kill-exclude-users=bob"}).kill.user);
    EXPECT_FALSE(settings_of({"kill-user=perhaps", "kill-user=1"}).kill.user);
}

TEST(Settings, ANameStandsForEveryAccountWithItsUid) {
    const Settings settings = settings_of({"kill-session=1"}).options;
    EXPECT_FALSE(kill_policy_for(settings, {.name = "toor", .uid = 0})->session);
    EXPECT_TRUE(kill_policy_for(settings, {.name = "alice", .uid = 4711})->session);
}

} // namespace
} // namespace gatehouse::pam_systemd
