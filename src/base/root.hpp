// Which system's files are read: this machine's, or those of an image under some directory.
#pragma once

#include <string>
#include <string_view>

namespace gatehouse {

class Root {
public:
    Root() = default;
    explicit Root(std::string_view directory);

    [[nodiscard]] bool is_this_machine() const { return directory_.empty(); }
    [[nodiscard]] const std::string& directory() const { return directory_; }

    /// Where to open the system's `path`. Links and ".." are resolved as if the directory were "/".
    /// This is for inspecting an image; it does not defend against one that changes meanwhile.
    [[nodiscard]] std::string locate(std::string_view path) const;

private:
    std::string directory_;
};

} // namespace gatehouse
