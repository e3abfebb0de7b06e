// What a module, or a library that it needs, shows of itself in this process's memory.
#pragma once

#include <link.h>

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gatehouse {

/// A view, valid while the object stays loaded.
class LoadedObject {
public:
    /// Of a handle from dlopen.
    static std::optional<LoadedObject> of(void* handle);

    bool operator==(const LoadedObject& other) const { return map_ == other.map_; }
    [[nodiscard]] const char* path() const { return map_->l_name; }
    [[nodiscard]] bool was_loaded_after(const LoadedObject& other) const;
    [[nodiscard]] std::vector<const char*> needed_libraries() const;

    /// Its build's identity and some bytes that the loader relocated. They change if its file is written anew.
    [[nodiscard]] std::string fingerprint() const;
    /// It was linked with `-z nodelete`, so no library unloads it.
    [[nodiscard]] bool is_permanent() const;

    /// Where its global variables are.
    [[nodiscard]] std::vector<std::span<std::byte>> variables() const;
    /// It has thread-local variables, or constructors, which may have put its state on the heap.
    [[nodiscard]] bool may_keep_state_elsewhere() const;

    // Ways into its code that would outlast it.
    [[nodiscard]] bool may_run_a_thread() const;
    [[nodiscard]] bool may_leave_thread_destructors() const;
    [[nodiscard]] bool handles_a_signal() const;

private:
    using Segment = ElfW(Phdr);

    LoadedObject(const link_map* map, std::span<const Segment> segments) : map_(map), segments_(segments) {}

    [[nodiscard]] std::span<std::byte> bytes_of(const Segment& segment) const;
    [[nodiscard]] const Segment* find_segment(ElfW(Word) type) const;
    [[nodiscard]] std::optional<std::size_t> dynamic_value(long tag) const;
    [[nodiscard]] std::string_view names() const;
    [[nodiscard]] bool names_symbol(std::string_view ending) const;

    const link_map* map_;
    std::span<const Segment> segments_;
};

} // namespace gatehouse
