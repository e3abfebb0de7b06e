#include "settings.hpp"

#include <algorithm>

namespace gatehouse::pam_faillock {

Settings Settings::read(passwords::SettingsReader& reader) {
    constexpr long long week = 604'800; // Linux-PAM ignores a longer time.
    const long long deny = std::min<long long>(reader.threshold("deny").value_or(3), LockRule::greatest_deny);
    const LockRule for_users{.deny = static_cast<unsigned>(deny),
                             .interval = static_cast<Seconds>(reader.number("fail_interval", week).value_or(900)),
                             .unlock_time = static_cast<Seconds>(reader.limit("unlock_time", week).value_or(600))};
    LockRule for_root = for_users;
    if (const auto time = reader.limit("root_unlock_time", week)) for_root.unlock_time = static_cast<Seconds>(*time);
    for_root.is_exempt = !reader.flag("even_deny_root");
    return {.directory = reader.absolute_path("dir").value_or(usual_tally_directory),
            .for_users = for_users,
            .for_root = for_root,
            .admin_group = reader.text("admin_group"),
            .logs_unknown_names = reader.flag("audit"),
            .is_silent = reader.flag("silent"),
            .logs_locking = !reader.flag("no_log_info"),
            .is_for_local_users_only = reader.flag("local_users_only"),
            .delays = !reader.flag("nodelay"),
            .counts_only_guesses = reader.flag("only_guesses")};
}

} // namespace gatehouse::pam_faillock
