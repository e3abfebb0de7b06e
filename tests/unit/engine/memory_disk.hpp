// Policies that exist only in memory, in the directory /d.
#pragma once

#include "engine.hpp"

namespace gatehouse::test_kit {

using Files = std::map<std::string, std::string>;

class MemoryDisk : public PolicyDisk {
public:
    explicit MemoryDisk(const Files& files) : files_(files) {}

    Result<std::optional<std::string>> read(const std::string& path) override {
        const auto found = files_.find(path.substr(std::string_view("/d/").size()));
        if (found == files_.end()) return std::nullopt;
        return found->second;
    }

private:
    const Files& files_;
};

inline Policy load(const Files& files) {
    MemoryDisk disk(files);
    PolicySource source = PolicySource::of_directory(disk, "/d");
    return load_policy(source, "svc");
}

} // namespace gatehouse::test_kit
