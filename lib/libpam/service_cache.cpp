#include "service_cache.hpp"

#include "process_lock.hpp"

#include <algorithm>

namespace gatehouse {
namespace {

constexpr std::size_t most_cached_services = 32;

struct CachedService {
    std::string name;
    std::optional<std::string> confdir;
    std::shared_ptr<const Service> service;
    std::uint64_t last_use = 0;
};

struct ServiceCache {
    std::array<CachedService, most_cached_services> entries;
    std::uint64_t uses = 0;

    CachedService* find(const std::string& name, const std::optional<std::string>& confdir) {
        for (CachedService& entry : entries) {
            if (!entry.service || entry.name != name || entry.confdir != confdir) continue;
            entry.last_use = ++uses;
            return &entry;
        }
        return nullptr;
    }
};

std::shared_ptr<const Service> recall(const std::string& name, const std::optional<std::string>& confdir) {
    const ProcessLock lock;
    const CachedService* entry = shared_by_process<ServiceCache>(lock).find(name, confdir);
    return entry != nullptr ? entry->service : nullptr;
}

// What it displaces is freed with the argument, after the lock is released.
void remember(CachedService fresh) {
    const ProcessLock lock;
    auto& cache = shared_by_process<ServiceCache>(lock);
    CachedService* slot = cache.find(fresh.name, fresh.confdir);
    if (slot == nullptr) slot = std::ranges::min_element(cache.entries, {}, &CachedService::last_use);
    fresh.last_use = ++cache.uses;
    std::swap(*slot, fresh);
}

} // namespace

Result<std::shared_ptr<const Service>>
current_service(const std::string& name, const std::optional<std::string>& confdir, ModuleClaims& claims) {
    if (auto cached = recall(name, confdir); cached && cached->is_current() && cached->claim_modules(claims))
        return cached;
    auto loaded = TRY(Service::load(name, confdir, claims));
    remember({name, confdir, loaded});
    return loaded;
}

} // namespace gatehouse
