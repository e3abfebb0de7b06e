#include "scratch.hpp"

#include <gatehouse/copy_tree.hpp>
#include <gatehouse/remove_tree.hpp>

#include <unistd.h>

namespace gatehouse {
namespace {

using Trees = Scratch;

TEST_F(Trees, RemovalTakesEveryKindOfEntryAndFollowsNoLink) {
    shell("mkdir -p outside tree/a; touch outside/file tree/a/file; mkfifo tree/fifo; ln -s ../outside tree/link; "
          "ln -s outside link");
    for (const char* name : {"tree", "link", "absent"}) EXPECT_TRUE(remove_tree(top_.fd, name)) << name;
    shell("test \"$(find . -mindepth 1 | xargs)\" = './outside ./outside/file'");
}

TEST_F(Trees, RemovalRefusesANameThatIsAPath) {
    shell("mkdir -p a/b");
    for (const char* name : {"", ".", "a/b"}) EXPECT_EQ(remove_tree(top_.fd, name).error().code, EINVAL) << name;
    shell("test -d a/b");
}

TEST_F(Trees, RemovalCopesWithDepthAndWithItsOwnNamesBeingTaken) {
    shell("mkdir -p -- -/$(printf 'd/%.0s' $(seq 300)) .removing-1/$(printf 'd/%.0s' $(seq 40)); touch .removing-2");
    EXPECT_TRUE(remove_contents(top_.fd));
    EXPECT_TRUE(list_names(top_.fd).value().empty());
}

TEST_F(Trees, RemovalStopsWhenItsTimeIsUp) {
    shell("touch file");
    EXPECT_EQ(remove_contents(top_.fd, -1).error().code, ETIMEDOUT);
    shell("test -e file");
}

TEST_F(Trees, ACopyKeepsLinksAndDropsSpecialFilesAndSetIdBits) {
    shell("mkdir -p from/a to; seq 20000 >from/a/big; chmod 6777 from/a/big; ln -s /etc from/link; mkfifo from/fifo");
    EXPECT_TRUE(copy_contents(walk_from(top_, "from")->fd, walk_from(top_, "to")->fd, {geteuid(), getegid(), 027}));
    shell("cmp from/a/big to/a/big; test $(stat -c %a to/a/big) = 750; test $(readlink to/link) = /etc; "
          "test ! -e to/fifo");
}

TEST_F(Trees, ACopyIntoItselfEnds) {
    shell("mkdir to");
    EXPECT_EQ(copy_contents(top_.fd, walk_from(top_, "to")->fd, {geteuid(), getegid(), 0}).error().code, ELOOP);
}

} // namespace
} // namespace gatehouse
