// In place of libstdc++'s handler for an uncaught exception. That one writes to the host's standard error, and brings a
// name demangler that is larger than most modules.
#include <cstdlib>

namespace __gnu_cxx {

void __verbose_terminate_handler() {
    std::abort();
}

} // namespace __gnu_cxx
