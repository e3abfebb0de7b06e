#include "pam_namespace/config_files.hpp"

#include "base/strings.hpp"

#include <algorithm>

namespace gatehouse::pam_namespace {
namespace {

Result<TextFile> read_main_config(const Root& root) {
    for (const std::string_view directory : config_directories)
        if (auto file = TRY(read_config_if_present(concat(directory, "/namespace.conf"), root)))
            return std::move(*file);
    return fail_code(ENOENT, concat("cannot read ", main_config_path));
}

Result<std::vector<std::string>> list_drop_ins(const Root& root) {
    std::vector<std::string> paths;
    for (const std::string_view directory : config_directories) {
        auto found = TRY(list_files(concat(directory, "/namespace.d"), ".conf", root));
        for (std::string& path : found) {
            const std::string_view name = last_component(path);
            const auto place = std::ranges::lower_bound(paths, name, {}, last_component);
            if (place == paths.end() || last_component(*place) != name) paths.insert(place, std::move(path));
        }
    }
    return paths;
}

} // namespace

Result<std::vector<TextFile>> read_config_files(const Root& root) {
    std::vector<TextFile> files;
    files.push_back(TRY(read_main_config(root)));
    const auto drop_ins = TRY(list_drop_ins(root));
    for (const std::string& path : drop_ins) files.push_back(TRY(read_config(path, root)));
    // A damaged line may have confined someone.
    for (const TextFile& file : files)
        if (file.damage) return Failure(*file.damage);
    return files;
}

} // namespace gatehouse::pam_namespace
