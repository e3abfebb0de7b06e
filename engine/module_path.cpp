#include "module_path.hpp"

#include "build_config.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text.hpp>

namespace gatehouse {
namespace {

void add_candidates(std::vector<std::string>& candidates, std::string path, std::span<const std::string> directories) {
    if (path.starts_with('/')) {
        candidates.push_back(std::move(path));
        return;
    }
    for (const std::string& directory : directories) candidates.push_back(concat(directory, '/', path));
}

} // namespace

std::vector<std::string> system_module_directories() {
    return {build::system_module_directory, "/lib/security"};
}

std::vector<std::string> module_candidates(std::string_view written, std::span<const std::string> directories) {
    constexpr std::string_view variable = "$ISA";
    std::vector<std::string> candidates;
    if (const std::size_t at = written.find(variable); at == std::string_view::npos) {
        add_candidates(candidates, std::string(written), directories);
    } else {
        // Debian's value, then upstream's, with which /lib/security/$ISA/ leads to this architecture's modules.
        for (const std::string& value : {std::string("/lib/security"), concat("../..", build::system_module_directory)})
            add_candidates(candidates, std::string(written).replace(at, variable.size(), value), directories);
    }
    return candidates;
}

std::string_view module_name(std::string_view written) {
    const std::string_view file = last_component(written);
    return file.substr(0, file.rfind('.'));
}

} // namespace gatehouse
