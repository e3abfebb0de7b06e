#include "watched_object.hpp"

#include <algorithm>
#include <cstring>

namespace gatehouse {
namespace {

// Past this, loading anew is about as quick as comparing, and needs no copy.
constexpr std::size_t largest_compared_part = std::size_t{1} << 20U;

} // namespace

WatchedObject::WatchedObject(LoadedObject object, bool is_comparable) : object_(object), is_comparable_(is_comparable) {
    const auto variables = object_.variables();
    if (std::ranges::any_of(variables, [](auto part) { return part.size() > largest_compared_part; }))
        is_comparable_ = false;
    if (!is_comparable_) return;
    for (const std::span<std::byte> live : variables)
        parts_.push_back({live, {live.data(), live.data() + live.size()}});
}

bool WatchedObject::is_stale() {
    if (!is_watched_ || is_in_use() || !was_called_.load(std::memory_order_relaxed)) return false;
    if (!is_comparable_) return true;
    for (const Part& part : parts_)
        if (std::memcmp(part.live.data(), part.as_loaded.data(), part.live.size()) != 0) return true;
    was_called_.store(false, std::memory_order_relaxed);
    return false;
}

void WatchedObject::restore() {
    for (const Part& part : parts_) std::memcpy(part.live.data(), part.as_loaded.data(), part.live.size());
}

} // namespace gatehouse
