#include "host_module.hpp"

#include <gatehouse/host.hpp>

namespace gatehouse::passwords {

std::optional<bool> host_module_mentions(std::string_view file, std::string_view text, const Root& root) {
    const auto bytes = read_if_present(concat(Host::module_directory(), '/', file), root, long_file_limit);
    if (!bytes || !*bytes || (*bytes)->find("gatehouse_") != std::string::npos) return std::nullopt;
    return (*bytes)->find(text) != std::string::npos;
}

} // namespace gatehouse::passwords
