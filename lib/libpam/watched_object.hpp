// Telling whether a module, or a library that came with one, is still as it was when it had just been loaded.
#pragma once

#include "loaded_object.hpp"

#include <atomic>

namespace gatehouse {

/// All but note_call() is for the holder of the ProcessLock, or for one who has put the object out of others' reach.
class WatchedObject {
public:
    /// Without `is_comparable`, any call counts as a change.
    WatchedObject(LoadedObject object, bool is_comparable);

    [[nodiscard]] const LoadedObject& object() const { return object_; }

    void add_user() { ++users_; }
    void remove_user() { --users_; }
    [[nodiscard]] bool is_in_use() const { return users_ > 0; }
    void note_call() {
        if (!was_called_.load(std::memory_order_relaxed)) was_called_.store(true, std::memory_order_relaxed);
    }

    /// Whether no handle is using it, and an earlier one left something in it.
    bool is_stale();
    [[nodiscard]] bool can_be_restored() const { return is_comparable_; }
    void restore();
    void stop_watching() { is_watched_ = false; }

private:
    struct Part {
        std::span<std::byte> live;
        std::vector<std::byte> as_loaded;
    };

    LoadedObject object_;
    std::vector<Part> parts_;
    bool is_comparable_;
    bool is_watched_ = true;
    unsigned users_ = 0;
    std::atomic<bool> was_called_ = false;
};

} // namespace gatehouse
