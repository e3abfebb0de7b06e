// Login sessions: their state under /run, their control groups and runtime directories, and logind.
//
// This is the library's whole interface. docs/architecture.md explains the state and its locks.
#pragma once

#include <gatehouse/account.hpp>
#include <gatehouse/deadline.hpp>
#include <gatehouse/fd.hpp>
#include <gatehouse/result.hpp>

#include <array>
#include <limits>
#include <memory>
#include <vector>

namespace gatehouse::sessions {

// clang-format off
inline constexpr std::array<std::string_view, 17> controller_names{
    "blkio", "cpu", "cpuacct", "cpuset", "debug", "devices", "dmem", "freezer", "hugetlb", "io", "memory", "misc",
    "net_cls", "net_prio", "perf_event", "pids", "rdma"};
// clang-format on

inline constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();
inline constexpr Duration default_time_limit = std::chrono::seconds(20);

/// For all of a user's logins together.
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

/// How to open a login. The caller has checked the values.
struct LoginOptions {
    bool create_session = true; ///< Otherwise it joins the user's processes that belong to no session.
    Limits limits;
    Duration time_limit = default_time_limit;
    // logind has no use for these three.
    std::vector<std::string> controllers;       ///< In which the user gets a group.
    std::vector<std::string> reset_controllers; ///< In which the login goes back to the top group.
    std::string cgroup_root;                    ///< Empty, a path within the hierarchies, or a group's directory.
};

/// What happened on the side of an operation without deciding its result. The module logs it; pamctl prints it.
struct Report {
    std::vector<std::string> repairs;
    std::vector<Error> problems;

    void note_failure(Result<> result) {
        if (!result) problems.push_back(std::move(result.error()));
    }
};

// What kind of host this is, by the signs that sd_booted(3) and logind's clients go by.
bool is_booted_with_systemd();
bool has_logind();

std::string runtime_directory_of(uid_t uid);
/// Whether it is there, and the user's own.
bool has_runtime_directory(uid_t uid);

// Logins and logouts on a host where no logind does the work.

struct Unmap {
    std::size_t size = 0;
    void operator()(void* address) const;
};
/// Part of a file in memory. It outlives the descriptor, passes to forked children, and ends at exec.
using Mapping = std::unique_ptr<void, Unmap>;

struct StandaloneLogin {
    std::string id;
    Mapping record_lock; ///< Tells other processes that the login goes on. Keep it until the logout.
};

/// `kill` is recorded for whoever ends the login if its own process cannot. A failure leaves nothing behind.
Result<StandaloneLogin> log_in(const Account& account, std::string_view service, const LoginOptions& options,
                               KillPolicy kill, Report& report);

/// With an id that is not one of this user's logins it only repairs.
Result<> log_out(uid_t uid, const std::string& id, KillPolicy kill, Duration time_limit, Report& report);

// Logins and logouts on a host where logind does the work. Without GATEHOUSE_SYSTEMD both are errors that say so.

/// What logind is told about a session.
struct Description {
    std::string service;
    std::string type;
    std::string session_class;
    std::string desktop;
    std::string seat;
    std::uint32_t vt = 0;
    std::string tty;
    std::string display;
    bool is_remote = false;
    std::string remote_user;
    std::string remote_host;
};

struct LogindLogin {
    /// Empty with create-session=0, and for a process that is in a session already.
    std::string id;
    std::string seat;
    std::uint32_t vt = 0;
    bool is_in_user_scope = false;
    Fd runtime_lease;
};

Result<LogindLogin> register_with_logind(uid_t uid, const Description& session, const LoginOptions& options,
                                         Report& report);

/// An id that is not one of this user's sessions releases none.
Result<> release_from_logind(uid_t uid, const std::string& id, KillPolicy kill, Duration time_limit);

// Administering the sessions that log_in() opened.

enum class SessionState : std::uint8_t {
    open,
    abandoned, ///< Its login process is gone, and nothing has repaired it yet.
    lingering, ///< Not a login, but the user's processes that belong to no session.
};

struct SessionSummary {
    std::string user;
    uid_t uid = 0;
    SessionState state = SessionState::open;
    // These three are empty for what is lingering.
    std::string id;
    std::string service;
    std::optional<std::int64_t> start_time;
    // Logins with create-session=0 have none of their own.
    std::size_t processes = 0;
    std::uint64_t memory_bytes = 0;
};

/// By uid, then by start. A record that cannot be read is noted and left out.
Result<std::vector<SessionSummary>> summarise_sessions(Report& report);

/// The uids that have a login or anything left of one, in order.
Result<std::vector<uid_t>> users_with_state();

/// Kills the session's processes, and does the rest as its own logout would have.
Result<> end_session(uid_t uid, const std::string& id, Duration time_limit, Report& report);
/// Kills all that is in the user's groups, and removes all that the user had.
Result<> end_user(uid_t uid, Duration time_limit, Report& report);

/// Repairs all that killed logins, and processes that outlived a logout, have left behind. It waits for each lock.
Result<> sweep(Duration time_limit, Report& report);

} // namespace gatehouse::sessions
