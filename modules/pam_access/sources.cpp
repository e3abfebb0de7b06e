#include "sources.hpp"

#include "base/list_file.hpp"

namespace gatehouse::pam_access {

Result<std::vector<std::string>> table_paths(const Arguments& arguments, const Root& root) {
    if (const auto named = arguments.option("accessfile")) return std::vector{std::string(*named)};
    auto paths = TRY(list_files(access_directory, ".conf", root));
    paths.insert(paths.begin(), "/etc/security/access.conf");
    return paths;
}

Result<TextFile> read_table(const std::string& path, const Arguments& arguments, const Root& root) {
    auto bytes = read_if_present(path, root, long_file_limit);
    if (arguments.option("accessfile")) {
        if (bytes && !*bytes) bytes = fail_code(ENOENT, concat("cannot open ", path));
        bytes = with_status(std::move(bytes), Status::abort);
    }
    return decode_text(path, TRY(std::move(bytes)).value_or(""));
}

} // namespace gatehouse::pam_access
