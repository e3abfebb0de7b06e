#include "base/config_check.hpp"
#include "pam_env/settings.hpp"
#include "pam_env/sources.hpp"

namespace gatehouse::pam_env {
namespace {

// Returns whether the file is there.
bool check_file(const std::string& path, const Root& root, Settings (*parse)(const TextFile&), Diagnostics& found) {
    const auto file = read_text_if_present(path, root);
    if (!file) found.push_back(unreadable_file(path, file.error()));
    if (!file || !*file) return !file;
    const Settings read = parse(**file);
    for (const Diagnostics& more : {encoding_differences(**file), read.faults, read.advice})
        found.insert(found.end(), more.begin(), more.end());
    return true;
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    const auto sources = choose_sources(check.arguments);
    if (!sources) return {{.name = "bad-option-value", .where = check.rule, .message = sources.error().message}};
    Diagnostics found;
    if (!check.has_files) return found;
    if (!check_file(sources->rules, check.root, parse_rules, found))
        found.push_back({.severity = Severity::warning,
                         .name = "missing-file",
                         .where = check.rule,
                         .message = concat("without ", sources->rules, ", this rule reads no file at all"),
                         .help = "create it; it may be empty"});
    if (sources->assignments) check_file(*sources->assignments, check.root, parse_assignments, found);
    return found;
}

} // namespace gatehouse::pam_env
