#include "libpam/dependencies.hpp"

#include <algorithm>

namespace gatehouse {

Dependencies::Watched& Dependencies::record(const std::string& path, const FileStamp& stamp) {
    const auto [entry, is_new] = watched_.try_emplace(path);
    if (!is_new && entry->second.stamp != stamp) mark_unrepeatable();
    entry->second.stamp = stamp;
    return entry->second;
}

Result<std::optional<std::string>> Dependencies::read(const std::string& path) {
    const bool was_repeatable = std::exchange(is_repeatable_, false);
    // The stamp is taken, and judged, before the bytes: a write in between then shows as a change.
    const auto file = TRY(open_regular_if_present(path));
    const FileStamp stamp = file ? FileStamp::from(file->status) : FileStamp{};
    const bool is_settled = stamp.is_settled();
    std::optional<std::string> bytes;
    if (file) bytes = TRY(with_context(read_all(file->fd, text_file_limit), path));
    is_repeatable_ = was_repeatable;

    Watched& watched = record(path, stamp);
    if (!is_settled) watched.content = bytes;
    return bytes;
}

bool Dependencies::may_be_directory(const std::string& path) {
    const auto stamp = watch(path);
    return !stamp || S_ISDIR(stamp->mode);
}

Result<FileStamp> Dependencies::watch(const std::string& path) {
    auto stamp = FileStamp::of(path);
    if (stamp)
        record(path, *stamp);
    else
        mark_unrepeatable();
    return stamp;
}

bool Dependencies::Watched::is_unchanged(const std::string& path) const {
    const auto current = FileStamp::of(path);
    if (!current || *current != stamp) return false;
    if (!content || has_settled.load(std::memory_order_relaxed)) return true;

    const bool is_settled = stamp.is_settled();
    const auto bytes = read_if_present(path);
    if (!bytes || *bytes != content) return false;
    if (is_settled) has_settled.store(true, std::memory_order_relaxed);
    return true;
}

bool Dependencies::are_unchanged() const {
    return is_repeatable_ &&
           std::ranges::all_of(watched_, [](const auto& entry) { return entry.second.is_unchanged(entry.first); });
}

} // namespace gatehouse
