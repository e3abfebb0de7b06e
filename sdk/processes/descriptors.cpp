#include <gatehouse/descriptors.hpp>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

namespace gatehouse {

void close_descriptors_from(int first) {
    if (close_range(static_cast<unsigned>(first), ~0U, 0) == 0) return;
    // Before Linux 5.9. The kernel's default ceiling stands in for a limit that is unknown or endless.
    constexpr rlim_t ceiling = rlim_t{1} << 20U;
    rlimit limit{ceiling, ceiling};
    getrlimit(RLIMIT_NOFILE, &limit);
    const auto end = static_cast<int>(std::min(limit.rlim_max, ceiling));
    for (int fd = first; fd < end; ++fd) close(fd);
}

} // namespace gatehouse
