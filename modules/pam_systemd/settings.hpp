// The module's options.
#pragma once

#include "os/deadline.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/arguments.hpp>

#include <array>
#include <limits>

namespace gatehouse::pam_systemd {

// clang-format off
inline constexpr std::array<std::string_view, 17> option_names{
    "create-session=", "kill-session=", "kill-user=", "kill-only-users=", "kill-exclude-users=", "controllers=",
    "reset-controllers=", "standalone=", "cgroup-root=", "memory-max=", "tasks-max=", "cpu-weight=", "timeout=",
    "type=", "class=", "desktop=", "debug="};

inline constexpr std::array<std::string_view, 17> controller_names{
    "blkio", "cpu", "cpuacct", "cpuset", "debug", "devices", "dmem", "freezer", "hugetlb", "io", "memory", "misc",
    "net_cls", "net_prio", "perf_event", "pids", "rdma"};
// clang-format on

inline constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();
inline constexpr Patience default_patience = std::chrono::seconds(20);

struct Limits {
    std::optional<std::uint64_t> memory_bytes;
    std::optional<std::uint64_t> tasks;
    std::optional<std::uint64_t> cpu_weight;
};

/// What one user's logout kills.
struct KillPolicy {
    bool session = false;
    bool user = false;

    bool operator==(const KillPolicy&) const = default;
};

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
    Patience patience = default_patience;
    std::string session_type;
    std::string session_class;
    std::string desktop;
    bool debug = false;
};

/// An invalid value is an error with the status service_err.
Result<Settings> parse_settings(const Arguments& arguments);

/// `settings.kill`, or no killing if the lists spare the account. A name stands for every account with its uid.
Result<KillPolicy> kill_policy_for(const Settings& settings, const Account& account);

} // namespace gatehouse::pam_systemd
