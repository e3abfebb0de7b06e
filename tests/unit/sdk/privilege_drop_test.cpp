#include <gatehouse/privilege_drop.hpp>
#include <gatehouse/thread_identity.hpp>

#include <gtest/gtest.h>
#include <unistd.h>

#include <future>
#include <latch>

namespace gatehouse {
namespace {

std::string identity_of_thread() {
    std::vector<gid_t> groups(1024);
    groups.resize(static_cast<std::size_t>(getgroups(static_cast<int>(groups.size()), groups.data())));
    std::string text = concat(getuid(), " ", geteuid(), " ", thread_file_uid(), " ", thread_file_gid(), ":");
    for (const gid_t group : groups) text += concat(" ", group);
    return text;
}

TEST(PrivilegeDrop, ChangesOneThreadAndIsUndone) {
    if (geteuid() != 0) GTEST_SKIP() << "only root can act as another user";
    const std::string before = identity_of_thread();
    std::latch has_dropped(1);
    auto bystander = std::async(std::launch::async, [&] {
        has_dropped.wait();
        return identity_of_thread();
    });

    const auto seen = as_user({.name = "gatehouse-test", .uid = 4321, .gid = 4322}, [&]() -> Result<std::string> {
        has_dropped.count_down();
        bystander.wait();
        return identity_of_thread();
    });
    if (!has_dropped.try_wait()) has_dropped.count_down();

    EXPECT_EQ(seen.value_or("failed"), "0 0 4321 4322: 4322");
    EXPECT_EQ(bystander.get(), before);
    EXPECT_EQ(identity_of_thread(), before);
}

} // namespace
} // namespace gatehouse
