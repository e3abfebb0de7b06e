#include "passwords/host_module.hpp"
#include "settings.hpp"

#include <algorithm>

namespace gatehouse::pam_pwhistory {
namespace {

// A setting that the module of Linux-PAM before 1.5.3 would not have seen.
std::optional<Location> newer_setting(const passwords::SettingsReader& reader, const Location& rule) {
    if (auto where = reader.place_of("file")) return where;
    for (const char* name : {"remember", "retry", "enforce_for_root"})
        if (auto where = reader.place_of(name); where && *where != rule) return where;
    return std::nullopt;
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    auto reader = open_settings(check);
    const Settings settings = Settings::read(reader);
    Diagnostics found = reader.findings();
    if (!check.has_files) return found;

    std::ranges::move(passwords::check_history(settings.file, check.root), std::back_inserter(found));
    const auto where = newer_setting(reader, check.rule);
    if (where && passwords::host_module_mentions("pam_pwhistory.so", "pwhistory.conf", check.root) == false)
        found.push_back({.severity = Severity::warning,
                         .name = reads_differently,
                         .where = *where,
                         .message = "this system's Linux-PAM knows neither pwhistory.conf nor file=; Gatehouse does"});
    return found;
}

} // namespace gatehouse::pam_pwhistory
