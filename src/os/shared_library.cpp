#include "os/shared_library.hpp"

#include "os/fork_gate.hpp"

#include <dlfcn.h>
#include <link.h>

namespace gatehouse {

Result<SharedLibrary> SharedLibrary::load(const char* name) {
    const ForksHeld while_loading;
    if (void* handle = dlopen(name, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE)) return SharedLibrary(handle);
    const char* reason = dlerror(); // NOLINT(concurrency-mt-unsafe): the text is per thread
    return fail(reason != nullptr ? std::string(reason) : concat("cannot load ", name));
}

void* SharedLibrary::find(const char* symbol) const {
    return dlsym(handle_, symbol);
}

std::string SharedLibrary::fingerprint() const {
    constexpr std::size_t most_entries = 24;
    const link_map* map = nullptr;
    if (dlinfo(handle_, RTLD_DI_LINKMAP, static_cast<void*>(&map)) != 0) return {};
    std::size_t count = 0;
    while (count < most_entries && map->l_ld[count].d_tag != DT_NULL) ++count;
    return {reinterpret_cast<const char*>(map->l_ld), count * sizeof(*map->l_ld)};
}

} // namespace gatehouse
