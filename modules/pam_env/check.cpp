#include "settings.hpp"
#include "sources.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse::pam_env {
namespace {

void warn(Location where, std::string message, std::string help, Diagnostics& found) {
    found.push_back({.severity = Severity::warning,
                     .name = reads_differently,
                     .where = std::move(where),
                     .message = std::move(message),
                     .help = std::move(help)});
}

void warn_of_item_names(const Settings& read, Diagnostics& found) {
    constexpr std::array<std::string_view, 6> kept_for_items{"PAM_SERVICE", "PAM_USER",  "PAM_TTY",
                                                             "PAM_RHOST",   "PAM_RUSER", "PAM_TYPE"};
    for (const Setting& setting : read.settings)
        if (std::ranges::count(kept_for_items, before(setting.name, '=')) > 0)
            warn(setting.where, "Linux-PAM's pam_exec passes this variable to its command; Gatehouse's passes the item",
                 "choose another name", found);
}

// Returns whether the file is there.
bool check_file(const std::string& path, const Root& root, Settings (*parse)(const TextFile&), Diagnostics& found) {
    const auto bytes = read_if_present(path, root, long_file_limit);
    if (!bytes) found.push_back(unreadable_file(path, bytes.error()));
    if (!bytes || !*bytes) return !bytes;
    const TextFile file = decode_config(path, **bytes);
    const Settings read = parse(file);
    if (parse == parse_rules && !file.damage && (*bytes)->ends_with('\0'))
        warn({path}, "Linux-PAM fails on the NUL bytes at the end of this file; Gatehouse leaves them out",
             "remove them", found);
    warn_of_item_names(read, found);
    for (const Diagnostics& more : {encoding_differences(file), read.faults, read.advice})
        found.insert(found.end(), more.begin(), more.end());
    return true;
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    const Sources sources = choose_sources(check.arguments, check.rule);
    Diagnostics found = sources.faults;
    if (!check.has_files) return found;
    if (!check_file(sources.rules, check.root, parse_rules, found))
        found.push_back({.severity = Severity::warning,
                         .name = "missing-file",
                         .where = check.rule,
                         .message = concat("without ", sources.rules, ", this rule reads no file at all"),
                         .help = "create it; it may be empty"});
    if (sources.assignments) check_file(*sources.assignments, check.root, parse_assignments, found);
    return found;
}

} // namespace gatehouse::pam_env
