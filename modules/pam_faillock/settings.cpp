#include "pam_faillock/settings.hpp"

#include <climits>

namespace gatehouse::pam_faillock {
namespace {

std::optional<Seconds> read_unlock_time(passwords::SettingsReader& reader, std::string_view name) {
    if (reader.text(name) == "never") return 0;
    return reader.number(name, UINT_MAX);
}

} // namespace

Settings Settings::read(passwords::SettingsReader& reader) {
    const LockRule for_users{.deny = static_cast<unsigned>(reader.number("deny", Tally::most_attempts).value_or(3)),
                             .interval = static_cast<Seconds>(reader.number("fail_interval", UINT_MAX).value_or(900)),
                             .unlock_time = read_unlock_time(reader, "unlock_time").value_or(600)};
    const auto root_unlock_time = read_unlock_time(reader, "root_unlock_time");
    LockRule for_root = for_users;
    for_root.unlock_time = root_unlock_time.value_or(for_users.unlock_time);
    for_root.is_exempt = !reader.flag("even_deny_root") && !root_unlock_time;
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
