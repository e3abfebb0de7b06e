#include <gatehouse/shared_library.hpp>

#include <gatehouse/fork_gate.hpp>

#include <dlfcn.h>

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

} // namespace gatehouse
