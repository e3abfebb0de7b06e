#include "key_cache.hpp"

#include "file_stamp.hpp"
#include "process_lock.hpp"

#include <gatehouse/key_file.hpp>

namespace gatehouse {
namespace {

struct KeptKey {
    std::optional<FileStamp> stamp;
    std::string key;
    std::optional<std::string> value;
};

// The stamp is that of the open file, and is judged before its bytes are read, so it cannot stand for other bytes.
Result<KeptKey> read_key(const std::string& path, std::string_view key) {
    KeptKey found{.key = std::string(key)};
    const auto file = TRY(open_regular_if_present(path));
    if (!file) return found;
    if (const FileStamp stamp = FileStamp::from(file->status); stamp.is_settled()) found.stamp = stamp;
    const std::string bytes = TRY(read_bytes(path, *file, long_file_limit));
    if (auto line = find_key_among(path, bytes, key)) found.value = std::move(line->value);
    return found;
}

} // namespace

Result<std::optional<std::string>> current_value_of_key(const std::string& path, std::string_view key) {
    if (path != login_defs_path) return TRY(read_key(path, key)).value;
    if (const auto stamp = FileStamp::of(path)) {
        const ProcessLock lock;
        const KeptKey& kept = shared_by_process<KeptKey>(lock);
        if (kept.stamp == *stamp && kept.key == key) return kept.value;
    }
    KeptKey fresh = TRY(read_key(path, key));
    std::optional<std::string> value = fresh.value;
    const ProcessLock lock;
    std::swap(shared_by_process<KeptKey>(lock), fresh);
    return value;
}

} // namespace gatehouse
