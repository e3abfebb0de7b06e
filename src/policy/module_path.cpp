#include "policy/module_path.hpp"

#include "base/strings.hpp"
#include "build_config.hpp"

#include <gatehouse/text.hpp>

namespace gatehouse {
namespace {

// What Linux-PAM puts for $ISA, so that /lib/security/$ISA/ leads to this architecture's modules.
std::string instruction_set_directory() {
    return concat("../..", build::system_module_directory);
}

} // namespace

std::vector<std::string> system_module_directories() {
    return {build::system_module_directory, "/lib/security"};
}

std::vector<std::string> module_candidates(std::string_view written, std::span<const std::string> directories) {
    constexpr std::string_view variable = "$ISA";
    std::string path(written);
    if (const std::size_t at = path.find(variable); at != std::string::npos)
        path.replace(at, variable.size(), instruction_set_directory());
    if (path.starts_with('/')) return {path};

    std::vector<std::string> candidates;
    for (const std::string& directory : directories) candidates.push_back(concat(directory, '/', path));
    return candidates;
}

std::string_view module_name(std::string_view written) {
    const std::string_view file = last_component(written);
    return file.substr(0, file.rfind('.'));
}

} // namespace gatehouse
