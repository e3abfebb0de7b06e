// The mask that a rule's arguments and the system's files ask for.
#pragma once

#include <gatehouse/setting_reader.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_umask {

struct Settings {
    std::optional<mode_t> mask;
    bool shares_with_own_group = false;
};

/// A source whose value is of no use is passed over for the next.
inline Settings read_settings(const Arguments& arguments, SettingReader& reader) {
    Settings settings;
    std::string_view mask_option = "umask";
    for (const std::string_view word : arguments.words()) {
        const std::string lower = to_lower(word);
        if (lower.starts_with("umask=")) mask_option = before(word, '=');
        if (lower == "usergroups" || lower == "nousergroups") settings.shares_with_own_group = lower == "usergroups";
    }
    settings.mask = reader.mode(mask_option);
    if (!settings.mask) settings.mask = reader.key_mode("UMASK");
    if (!settings.mask) settings.mask = reader.key_mode("UMASK", "/etc/default/login");
    return settings;
}

} // namespace gatehouse::pam_umask
