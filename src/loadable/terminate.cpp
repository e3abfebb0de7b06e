// Linked into each library and module, in place of libstdc++'s handler for an uncaught exception. That one writes to
// the host's standard error, and brings a name demangler that is larger than most modules.
#include <cstdlib>

namespace __gnu_cxx {

__attribute__((visibility("hidden"))) void __verbose_terminate_handler() {
    std::abort();
}

} // namespace __gnu_cxx
