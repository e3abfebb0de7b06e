// Everything on disk that a loaded service came from, absent files too. Defends against a stale policy.
#pragma once

#include "engine.hpp"
#include "file_stamp.hpp"

#include <atomic>

namespace gatehouse {

/// Filled by one thread while a service loads; after that any thread may call are_unchanged().
class Dependencies final : public PolicyDisk {
public:
    Result<std::optional<std::string>> read(const std::string& path) override;
    bool may_be_directory(const std::string& path) override;
    /// Stamps a module's path.
    Result<FileStamp> watch(const std::string& path);
    /// For a failure that may pass by itself, such as a shortage of descriptors.
    void mark_unrepeatable() { is_repeatable_ = false; }

    [[nodiscard]] bool are_unchanged() const;

private:
    enum class Need : std::uint8_t { sameness, existence };

    struct Watched {
        FileStamp stamp;
        Need need = Need::sameness;
        /// Of a file that had not settled when it was read. Until it has, the bytes are compared too.
        std::optional<std::string> content;
        mutable std::atomic<bool> has_settled = false;

        [[nodiscard]] bool is_unchanged(const std::string& path, const Result<FileStamp>& current) const;
    };

    using WatchedFiles = std::map<std::string, Watched>;

    /// Those of the directory that `path` is in.
    WatchedFiles& beside(const std::string& path);
    Watched& record(const std::string& path, const FileStamp& stamp);
    void record_absence(const std::string& path);
    void forget_parent_of(const std::string& path);

    std::map<std::string, WatchedFiles> by_directory_;
    bool is_repeatable_ = true;
};

} // namespace gatehouse
