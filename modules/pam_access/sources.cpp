#include "sources.hpp"

namespace gatehouse::pam_access {

std::string first_table_path(const Arguments& arguments) {
    return std::string(arguments.option("accessfile").value_or("/etc/security/access.conf"));
}

Result<std::vector<std::string>> further_table_paths(const Arguments& arguments, const Root& root) {
    if (arguments.option("accessfile")) return {};
    return list_files(access_directory, ".conf", root);
}

Result<TextFile> read_table(const std::string& path, const Arguments& arguments, const Root& root) {
    if (!arguments.option("accessfile"))
        return TRY(read_config_if_present(path, root)).value_or(TextFile{.path = path});
    auto file = read_config(path, root);
    if (!file && file.error().code != 0) file.error().status = Status::abort;
    return file;
}

} // namespace gatehouse::pam_access
