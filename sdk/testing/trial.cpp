#include "faults.hpp"

#include <sys/mman.h>

#include <new>

namespace gatehouse::test_kit {

Trial& trial() {
    static auto* const shared =
        new (mmap(nullptr, sizeof(Trial), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)) Trial;
    return *shared;
}

bool Trial::strikes(Fault event) {
    if (!is_armed || event != kind || target == 0) return false;
    const long number = ++events;
    if (number == target) has_struck = true;
    return number == target || (number > target && kind == Fault::exhaustion);
}

} // namespace gatehouse::test_kit
