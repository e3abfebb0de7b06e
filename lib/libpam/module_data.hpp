// What modules keep on a handle between calls.
#pragma once

#include <security/_pam_types.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace gatehouse {

class ModuleData {
public:
    using Cleanup = void (*)(pam_handle_t*, void*, int);

    /// Cleans up what it replaces.
    void set(pam_handle_t* handle, std::string_view name, void* data, Cleanup cleanup);
    [[nodiscard]] std::optional<void*> find(std::string_view name) const;
    /// Cleans up every entry, the newest first.
    void clear(pam_handle_t* handle, int status);

private:
    struct Entry {
        void* data = nullptr;
        Cleanup cleanup = nullptr;
    };
    using Entries = std::map<std::string, Entry, std::less<>>;

    Entries entries_;
    std::vector<Entries::iterator> oldest_first_;
};

} // namespace gatehouse
