#include "base/config_check.hpp"
#include "sources.hpp"
#include "table.hpp"

namespace gatehouse::pam_access {
namespace {

Diagnostics check_table(const std::string& path, const ConfigCheck& check) {
    const auto file = read_table(path, check.arguments, check.root);
    if (!file) return {unreadable_file(path, file.error())};
    const Table table = parse_table(*file, Separators::chosen_by(check.arguments));
    Diagnostics found = encoding_differences(*file);
    for (const Rule& rule : table.rules)
        if (rule.fault) found.push_back(*rule.fault);
    found.insert(found.end(), table.warnings.begin(), table.warnings.end());
    return found;
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    if (check.arguments.option("fieldsep") == "")
        return {{.name = "bad-option-value", .where = check.rule, .message = "option fieldsep= needs a character"}};
    if (!check.has_files) return {};
    const auto paths = table_paths(check.arguments, check.root);
    if (!paths) return {unreadable_file(access_directory, paths.error())};
    Diagnostics found;
    for (const std::string& path : *paths)
        for (Diagnostic& diagnostic : check_table(path, check)) found.push_back(std::move(diagnostic));
    return found;
}

} // namespace gatehouse::pam_access
