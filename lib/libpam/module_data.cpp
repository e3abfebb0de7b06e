#include "module_data.hpp"

#include <security/pam_modules.h>

#include <utility>

namespace gatehouse {

// A clean-up function may itself set and get data, so each entry is brought up to date before its function runs.

void ModuleData::set(pam_handle_t* handle, std::string_view name, void* data, Cleanup cleanup) {
    if (oldest_first_.size() == oldest_first_.capacity()) oldest_first_.reserve(2 * oldest_first_.size() + 4);
    const auto [entry, is_new] = entries_.try_emplace(std::string(name));
    if (is_new) oldest_first_.push_back(entry);
    const Entry old = std::exchange(entry->second, {data, cleanup});
    if (old.cleanup != nullptr) old.cleanup(handle, old.data, PAM_DATA_REPLACE);
}

std::optional<void*> ModuleData::find(std::string_view name) const {
    const auto entry = entries_.find(name);
    if (entry == entries_.end()) return std::nullopt;
    return entry->second.data;
}

void ModuleData::clear(pam_handle_t* handle, int status) {
    while (!oldest_first_.empty()) {
        const Entry last = oldest_first_.back()->second;
        entries_.erase(oldest_first_.back());
        oldest_first_.pop_back();
        if (last.cleanup != nullptr) last.cleanup(handle, last.data, status);
    }
}

} // namespace gatehouse
