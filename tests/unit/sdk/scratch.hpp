// A directory for one test.
#pragma once

#include <gatehouse/path_walk.hpp>

#include <gtest/gtest.h>

#include <cstdlib>

class Scratch : public testing::Test {
protected:
    void SetUp() override {
        ASSERT_NE(mkdtemp(path_.data()), nullptr);
        // Open to others, so that it is no place for root to follow links, wherever it lies.
        ASSERT_EQ(chmod(path_.c_str(), 0777), 0);
        top_ = gatehouse::walk_to_directory(path_).value();
    }

    void TearDown() override { shell("cd / && rm -rf " + path_); }

    void shell(const std::string& script) const {
        // NOLINTNEXTLINE(cert-env33-c,concurrency-mt-unsafe): the shortest way to lay out files
        ASSERT_EQ(std::system(("set -e; cd " + path_ + "; " + script).c_str()), 0) << script;
    }

    std::string path_ = "/tmp/gatehouse-XXXXXX";
    gatehouse::Directory top_;
};
