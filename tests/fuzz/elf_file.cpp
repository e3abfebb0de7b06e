// The reader of modules and libraries, which `pamctl check --root` points at other people's files.
#include "analysis/system/elf_file.hpp"
#include "fuzz.hpp"

using namespace gatehouse::analysis;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const auto file = read_elf(bytes);
    if (!file) {
        require(!file.error().message.empty());
        return;
    }
    // Every name is a whole string inside the file.
    const auto require_inside = [&](std::string_view name) {
        require(name.data() >= bytes.data() && name.data() + name.size() < bytes.data() + bytes.size());
        require(bytes[static_cast<std::size_t>(name.data() - bytes.data()) + name.size()] == '\0');
    };
    for (const auto* names : {&file->needed_libraries, &file->exported, &file->imported, &file->defined_versions})
        for (const std::string_view name : *names) require_inside(name);
    for (const auto& [library, version] : file->needed_versions) {
        require_inside(library);
        require_inside(version);
    }
}
