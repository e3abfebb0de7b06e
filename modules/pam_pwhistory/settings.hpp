// The options of pam_pwhistory, from pwhistory.conf and the rule.
#pragma once

#include "passwords/history.hpp"
#include "passwords/settings.hpp"

#include <gatehouse/module.hpp>

#include <climits>

namespace gatehouse::pam_pwhistory {

inline constexpr Options pwhistory_options{
    "authtok_type=", "conf=", "enforce_for_root", "file=", "remember=", "retry=", "use_authtok"};

inline passwords::SettingsReader open_settings(const ConfigCheck& source) {
    return {source, "/etc/security/pwhistory.conf"};
}

struct Settings {
    std::string file;
    std::size_t remembered = 0;
    long long tries = 1;
    bool binds_root = false;

    static Settings read(passwords::SettingsReader& reader) {
        constexpr long long any = INT_MAX;
        const long long remembered = std::min(reader.number("remember", any).value_or(10), passwords::longest_history);
        return {.file = reader.absolute_path("file").value_or(passwords::history_path),
                .remembered = static_cast<std::size_t>(remembered),
                .tries = std::max(reader.number("retry", any).value_or(1), 1LL),
                .binds_root = reader.flag("enforce_for_root")};
    }
};

} // namespace gatehouse::pam_pwhistory
