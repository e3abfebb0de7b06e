// Which system's files are read: this machine's, or those of an image under some directory.
#pragma once

#include <string>
#include <string_view>
#include <vector>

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

    /// The same system, where read_if_present() adds each file that it reads to `paths`, which must outlive it.
    [[nodiscard]] Root listing_reads_in(std::vector<std::string>& paths) const {
        Root root = *this;
        root.files_read_ = &paths;
        return root;
    }
    void note_read(const std::string& path) const {
        if (files_read_ != nullptr) files_read_->push_back(path);
    }

private:
    std::string directory_;
    std::vector<std::string>* files_read_ = nullptr;
};

} // namespace gatehouse
