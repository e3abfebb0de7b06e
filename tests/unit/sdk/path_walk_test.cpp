// Links that root controls, and mounts, need a sandbox: see modules/pam_namespace/tests.
#include "scratch.hpp"

#include <unistd.h>

namespace gatehouse {
namespace {

using PathWalk = Scratch;

TEST_F(PathWalk, ReachesADirectoryHoweverItsPathIsSpelt) {
    shell("mkdir -p a/b");
    const auto reached = walk_to_directory(path_ + "//a/./b/");
    ASSERT_TRUE(reached);
    EXPECT_EQ(reached->path, path_ + "/a/b");
    EXPECT_FALSE(reached->is_root_only);
    EXPECT_FALSE(reached->has_stable_path);
    EXPECT_TRUE(is_same_file(reached->status, walk_from(top_, "a/b")->status));
    EXPECT_EQ(walk_to_place(path_ + "/a/new/")->path(), path_ + "/a/new");
}

TEST_F(PathWalk, SaysWhatStandsInTheWay) {
    shell("mkdir real; ln -s real link; mkfifo fifo; touch file");
    EXPECT_EQ(walk_from(top_, "link").error().code, ELOOP);
    EXPECT_EQ(walk_from(top_, "fifo/a").error().code, ENOTDIR);
    EXPECT_EQ(walk_from(top_, "file").error().code, ENOTDIR);
    EXPECT_EQ(walk_from(top_, "absent").error().code, ENOENT);
    EXPECT_EQ(walk_from(top_, "real/..").error().code, EACCES);
    EXPECT_EQ(walk_from(top_, "/etc").error().code, EINVAL);
    EXPECT_EQ(walk_to_directory("etc").error().code, EINVAL);
    EXPECT_EQ(walk_to_place("/").error().code, EINVAL);
    EXPECT_EQ(enter_directory(top_, std::string("real\0x", 6)).error().code, EINVAL);
}

TEST_F(PathWalk, OpensOnlyRegularFiles) {
    shell("echo text >file; ln -s file link; mkfifo fifo; mkdir directory");
    EXPECT_EQ(read_all(open_regular_in(top_, "file").value()->fd, 100).value(), "text\n");
    EXPECT_FALSE(open_regular_in(top_, "absent").value());
    for (const char* name : {"link", "fifo", "directory", "directory/../file"})
        EXPECT_FALSE(open_regular_in(top_, name).has_value());
}

TEST_F(PathWalk, MakesADirectoryWithItsExactModeOnce) {
    const Ownership first{geteuid(), getegid(), 01773};
    EXPECT_EQ(enter_or_make_directory(top_, "new", first)->status.st_mode & ALLPERMS, 01773U);
    EXPECT_EQ(enter_or_make_directory(top_, "new", {first.uid, first.gid, 0700})->status.st_mode & ALLPERMS, 01773U);
    EXPECT_EQ(make_private_directory(top_, "new").error().code, EEXIST);
    shell("ln -s elsewhere link");
    EXPECT_EQ(enter_or_make_directory(top_, "link", first).error().code, ELOOP);
    shell("test ! -e elsewhere");
}

} // namespace
} // namespace gatehouse
