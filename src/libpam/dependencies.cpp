#include "libpam/dependencies.hpp"

#include "base/scope_exit.hpp"

#include <algorithm>

namespace gatehouse {

Dependencies::Watched& Dependencies::record(const std::string& path, const FileStamp& stamp) {
    const auto [entry, is_new] = watched_.try_emplace(path);
    if (!is_new && entry->second.stamp != stamp) mark_unrepeatable();
    entry->second.stamp = stamp;
    entry->second.need = Need::sameness;
    return entry->second;
}

// One stat of a directory can stand for every name that it lacks, because adding a name changes its stamp.
void Dependencies::record_absence(const std::string& path) {
    const std::string directory = path.substr(0, path.rfind('/'));
    const auto stamp = FileStamp::of(directory);
    struct stat link{};
    // A dangling link is a name that the directory has, and its target may appear anywhere.
    if (!directory.empty() && stamp && stamp->is_settled() && lstat(path.c_str(), &link) != 0 && errno == ENOENT)
        record(directory, *stamp);
    else
        record(path, {});
}

Result<std::optional<std::string>> Dependencies::read(const std::string& path) {
    ScopeExit on_failure([this] { mark_unrepeatable(); });
    std::optional<std::string> bytes;
    if (const auto file = TRY(open_regular_if_present(path))) {
        // The stamp is taken, and judged, before the bytes: a write in between then shows as a change.
        const FileStamp stamp = FileStamp::from(file->status);
        const bool is_settled = stamp.is_settled();
        bytes = TRY(with_context(read_all(file->fd, text_file_limit), path));
        record(path, stamp).content = is_settled ? std::nullopt : bytes;
        forget_parent_of(path);
    } else {
        record_absence(path);
    }
    on_failure.dismiss();
    return bytes;
}

bool Dependencies::may_be_directory(const std::string& path) {
    const bool is_new = !watched_.contains(path);
    const auto stamp = watch(path);
    if (is_new && stamp && S_ISDIR(stamp->mode)) watched_.at(path).need = Need::existence;
    return !stamp || S_ISDIR(stamp->mode);
}

// A file that is still there shows that its directory is too.
void Dependencies::forget_parent_of(const std::string& path) {
    const auto parent = watched_.find(path.substr(0, path.rfind('/')));
    if (parent != watched_.end() && parent->second.need == Need::existence) watched_.erase(parent);
}

Result<FileStamp> Dependencies::watch(const std::string& path) {
    auto stamp = FileStamp::of(path);
    if (!stamp)
        mark_unrepeatable();
    else if (stamp->exists)
        record(path, *stamp);
    else
        record_absence(path);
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
