// A system image in a temporary directory, over which a gate decides.
#pragma once

#include "declarations.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace gatehouse {

/// It has root, and alice and bob, of whom alice is in the group crew.
class Image : public ::testing::Test {
protected:
    void SetUp() override {
        ASSERT_NE(mkdtemp(directory_.data()), nullptr);
        write("/etc/passwd", "root:x:0:0::/root:/bin/sh\nalice:x:1001:1001::/home/alice:/bin/sh\n"
                             "bob:x:1002:1002::/home/bob:/bin/false\n");
        write("/etc/group", "root:x:0:\nalice:x:1001:\nbob:x:1002:\ncrew:x:2000:alice\n");
    }
    void TearDown() override { std::filesystem::remove_all(directory_); }

    void write(const std::string& path, std::string_view text) const {
        const std::filesystem::path whole = directory_ + path;
        std::filesystem::create_directories(whole.parent_path());
        std::ofstream(whole) << text;
    }

    /// What the gate logs on the way is added to `log`.
    Verdict decide(std::string_view module, const std::vector<const char*>& arguments, const Login& login,
                   std::optional<std::time_t> time = std::nullopt) {
        const auto keep = [](void* lines, Level, const char* line) {
            *static_cast<std::string*>(lines) += concat(line, '\n');
        };
        const auto declared = std::ranges::find(own_modules(), module, &Declaration::name);
        const auto configured = declared->configure(Arguments(arguments), Host(Root(directory_), time));
        return configured->decide(login, Logger(keep, &log, false)).value();
    }

    std::string log;

private:
    std::string directory_ = ::testing::TempDir() + "image.XXXXXX";
};

} // namespace gatehouse
