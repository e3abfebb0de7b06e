#pragma once

#include <unistd.h>

#include <array>
#include <climits>
#include <string>

namespace gatehouse {

/// Empty if the kernel gives none.
inline std::string host_name() {
    std::array<char, HOST_NAME_MAX + 1> name{};
    return gethostname(name.data(), name.size()) == 0 ? name.data() : "";
}

} // namespace gatehouse
