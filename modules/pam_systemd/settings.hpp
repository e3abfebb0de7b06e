// The module's options.
#pragma once

#include "sessions.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/arguments.hpp>
#include <gatehouse/diagnostic.hpp>

#include <array>

namespace gatehouse::pam_systemd {

// clang-format off
inline constexpr std::array<std::string_view, 17> option_names{
    "create-session=", "kill-session=", "kill-user=", "kill-only-users=", "kill-exclude-users=", "controllers=",
    "reset-controllers=", "standalone=", "cgroup-root=", "memory-max=", "tasks-max=", "cpu-weight=", "timeout=",
    "type=", "class=", "desktop=", "debug="};
// clang-format on

using sessions::KillPolicy;
using sessions::Limits;
using sessions::unlimited;

struct Settings {
    bool create_session = true;
    KillPolicy kill;
    std::vector<std::string> kill_only_users;
    std::vector<std::string> kill_exclude_users;
    std::vector<std::string> controllers;
    std::vector<std::string> reset_controllers;
    bool standalone = false;
    std::string cgroup_root;
    Limits limits;
    Duration time_limit = sessions::default_time_limit;
    std::string session_type;
    std::string session_class;
    std::string desktop;
    bool debug = false;
    Diagnostics faults;
};

/// An invalid value leaves its default. After any fault in the kill options, nothing is killed.
Settings parse_settings(const Arguments& arguments);

/// `settings.kill`, or no killing if the lists spare the account. A name stands for every account with its uid.
Result<KillPolicy> kill_policy_for(const Settings& settings, const Account& account);

} // namespace gatehouse::pam_systemd
