// The options of pam_faillock, from faillock.conf and the rule.
#pragma once

#include "passwords/settings.hpp"
#include "tally.hpp"

#include <gatehouse/module.hpp>

namespace gatehouse::pam_faillock {

inline constexpr Options faillock_options{
    "admin_group=", "audit",          "authfail",          "authsucc",         "conf=",       "deny=",
    "dir=",         "even_deny_root", "fail_interval=",    "local_users_only", "no_log_info", "nodelay",
    "only_guesses", "preauth",        "root_unlock_time=", "silent",           "unlock_time="};

inline constexpr const char* usual_tally_directory = "/var/run/faillock";

inline passwords::SettingsReader open_settings(const ConfigCheck& source) {
    return {source, "/etc/security/faillock.conf"};
}

struct Settings {
    std::string directory;
    LockRule for_users;
    LockRule for_root;
    std::optional<std::string> admin_group;
    bool logs_unknown_names = false;
    bool is_silent = false;
    bool logs_locking = true;
    bool is_for_local_users_only = false;
    bool delays = true;
    bool counts_only_guesses = false;

    static Settings read(passwords::SettingsReader& reader);
};

} // namespace gatehouse::pam_faillock
