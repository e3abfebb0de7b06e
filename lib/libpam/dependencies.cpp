#include "dependencies.hpp"

#include <gatehouse/scope_exit.hpp>

#include <sys/single_threaded.h>

namespace gatehouse {
namespace {

// All that comes before the last name, which may itself end in slashes.
std::string directory_part(const std::string& path) {
    return path.substr(0, path.rfind('/', path.find_last_not_of('/')) + 1);
}

// Walking to a directory once saves time only for many names. If it is not opened, whole paths serve.
Fd open_if_it_pays(const std::string& directory, std::size_t names) {
    constexpr std::size_t fewest_names = 7;
    // Another thread might fork just then, and give a child that goes into a jail a way out of it.
    if (names < fewest_names || __libc_single_threaded == 0) return {};
    return Fd(open(directory.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
}

} // namespace

Dependencies::WatchedFiles& Dependencies::beside(const std::string& path) {
    return by_directory_[directory_part(path)];
}

Dependencies::Watched& Dependencies::record(const std::string& path, const FileStamp& stamp) {
    const auto [entry, is_new] = beside(path).try_emplace(path);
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
    const bool is_new = !beside(path).contains(path);
    const auto stamp = watch(path);
    if (is_new && stamp && S_ISDIR(stamp->mode)) beside(path).at(path).need = Need::existence;
    return !stamp || S_ISDIR(stamp->mode);
}

// A file that is still there shows that its directory is too.
void Dependencies::forget_parent_of(const std::string& path) {
    const std::string directory = path.substr(0, path.rfind('/'));
    WatchedFiles& files = beside(directory);
    const auto parent = files.find(directory);
    if (parent != files.end() && parent->second.need == Need::existence) files.erase(parent);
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

bool Dependencies::Watched::is_unchanged(const std::string& path, const Result<FileStamp>& current) const {
    if (!current || *current != stamp) return false;
    if (!content || has_settled.load(std::memory_order_relaxed)) return true;

    const bool is_settled = stamp.is_settled();
    const auto bytes = read_if_present(path);
    if (!bytes || *bytes != content) return false;
    if (is_settled) has_settled.store(true, std::memory_order_relaxed);
    return true;
}

bool Dependencies::are_unchanged() const {
    if (!is_repeatable_) return false;
    for (const auto& [directory, files] : by_directory_) {
        const Fd opened = open_if_it_pays(directory, files.size());
        for (const auto& [path, watched] : files) {
            const auto current = opened ? FileStamp::of(&path[directory.size()], opened) : FileStamp::of(path);
            if (!watched.is_unchanged(path, current)) return false;
        }
    }
    return true;
}

} // namespace gatehouse
