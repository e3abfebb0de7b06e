// Opening and closing sessions on a host where logind does the work.
#include "build_config.hpp"
#include "bus.hpp"
#include "cgroup.hpp"
#include "sessions.hpp"

#include <gatehouse/files.hpp>

#include <unistd.h>

#include <csignal>

namespace gatehouse::sessions {

bool is_booted_with_systemd() {
    return access("/run/systemd/system/", F_OK) == 0;
}

bool has_logind() {
    return access("/run/systemd/seats/", F_OK) == 0;
}

#if GATEHOUSE_SYSTEMD

namespace {

// First what logind cannot do, asked of systemd itself: it lets no one else make, remove or fill its control groups.

constexpr BusObject service_manager{"org.freedesktop.systemd1", "/org/freedesktop/systemd1",
                                    "org.freedesktop.systemd1.Manager"};

std::string slice_of(uid_t uid) {
    return concat("user-", uid, ".slice");
}

std::string runtime_unit_of(uid_t uid) {
    return concat("user-runtime-dir@", uid, ".service");
}

std::string new_unit_name(std::string_view purpose, uid_t uid, std::string_view kind) {
    const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
    return concat("pam-", purpose, '-', uid, '-', gettid(), '-', now, '.', kind);
}

Result<> wait_until_active(Bus& bus, const std::string& unit) {
    Reply found = TRY(bus.call(service_manager, "GetUnit", "s", unit.c_str()));
    BusObject object{service_manager.service, "", "org.freedesktop.systemd1.Unit"};
    std::ignore = TRY(found.read("o", &object.path));
    Deadline deadline(bus.time_limit());
    do {
        const std::string state = TRY(bus.text_property(object, "ActiveState"));
        if (state == "active") return {};
        if (state == "failed") return fail(concat(unit, " failed"));
    } while (deadline.pause());
    return fail_code(ETIMEDOUT, concat(unit, " has not started"));
}

// Each property is its name, its signature and its values.
template <typename... Values>
Result<> start_unit(Bus& bus, const std::string& unit, const char* description, int count, Values... properties) {
    constexpr int auxiliary_units = 0;
    TRY(bus.call(service_manager, "StartTransientUnit", "ssa(sv)a(sa(sv))", unit.c_str(), "fail", count + 2, //
                 "Description", "s", description, "CollectMode", "s", "inactive-or-failed", properties...,
                 auxiliary_units));
    return wait_until_active(bus, unit);
}

// The outcome of a call on a session, user or unit. These go by themselves once they are empty, which is no error.
Result<> unless_gone(const Bus& bus, Result<Reply> reply) {
    for (const char* gone : {"org.freedesktop.login1.NoSuchSession", "org.freedesktop.login1.NoSuchUser",
                             "org.freedesktop.systemd1.NoSuchUnit"})
        if (bus.was_refused_with(gone)) return {};
    // A unit outlasts its control group for a moment.
    if (reply || reply.error().code == ENOENT || reply.error().code == ESRCH) return {};
    return Failure(std::move(reply.error()));
}

// Keeps the user's runtime directory in being until every copy of the result is closed.
// systemd removes the directory once no unit needs it. This one ends when its input does, even after a crash.
Result<Fd> lease_runtime_directory(Bus& bus, uid_t uid) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return fail_errno("cannot make a pipe");
    const Fd input(ends[0]);
    Fd lease(ends[1]);
    const std::string needed = runtime_unit_of(uid);
    TRY(start_unit(bus, new_unit_name("lease", uid, "service"), "Use of a runtime directory", 5, //
                   "Requires", "as", 1, needed.c_str(),                                          //
                   "After", "as", 1, needed.c_str(),                                             //
                   "ExecStart", "a(sasb)", 1, "/bin/cat", 1, "cat", 0,                           //
                   "StandardInputFileDescriptor", "h", input.get(),                              //
                   "StandardOutput", "s", "null"));
    return lease;
}

// Moves the caller into the user's slice, outside any session. The runtime directory lasts while it or a child does.
Result<> enter_user_scope(Bus& bus, uid_t uid) {
    const std::string needed = runtime_unit_of(uid);
    return start_unit(bus, new_unit_name("user", uid, "scope"), "Login outside any session", 4, //
                      "Requires", "as", 1, needed.c_str(),                                      //
                      "After", "as", 1, needed.c_str(),                                         //
                      "Slice", "s", slice_of(uid).c_str(),                                      //
                      "PIDs", "au", 1, getpid());
}

// Has the kernel kill a scope of the user's slice at one stroke, where it can; a caller inside moves to the root
// group. It asks nothing of systemd, which a process that keeps forking can keep busy with its orphans.
Result<> kill_scope_cgroup(uid_t uid, std::string_view scope) {
    for (const char* mount : {"/sys/fs/cgroup", "/sys/fs/cgroup/unified"}) {
        const Cgroup group = Cgroup(mount).child("user.slice").child(slice_of(uid)).child(scope);
        if (!group.has("cgroup.kill")) continue;
        if (TRY(group.holds_this_process()) && !Cgroup(mount).attach_this_process()) continue;
        if (auto killed = group.write("cgroup.kill", "1"); group.exists()) return killed;
    }
    return {};
}

Result<> kill_user_scopes(Bus& bus, uid_t uid) {
    const std::string pattern = concat("pam-user-", uid, "-*.scope");
    Reply units = TRY(bus.call(service_manager, "ListUnitsByPatterns", "asas", 1, "active", 1, pattern.c_str()));
    std::ignore = TRY(units.enter_array("(ssssssouso)"));
    const char* unit = "";
    constexpr void* skip = nullptr;
    while (TRY(units.read("(ssssssouso)", &unit, skip, skip, skip, skip, skip, skip, skip, skip, skip))) {
        TRY(kill_scope_cgroup(uid, unit));
        TRY(unless_gone(bus, bus.call(service_manager, "KillUnit", "ssi", unit, "all", SIGKILL)));
    }
    return {};
}

// Moves the caller out of the way of a kill, if it is in the user's slice.
Result<> leave_user_slice(Bus& bus, uid_t uid) {
    const auto membership = TRY(read_if_present("/proc/self/cgroup"));
    if (membership && membership->find(concat('/', slice_of(uid), '/')) == std::string::npos) return {};
    return start_unit(bus, new_unit_name("logout", uid, "scope"), "Logout", 1, "PIDs", "au", 1, getpid());
}

Result<> limit_user_slice(Bus& bus, uid_t uid, const Limits& limits) {
    constexpr int until_reboot = 1;
    for (const auto& [property, value] :
         {std::pair("MemoryMax", limits.memory_bytes), std::pair("TasksMax", limits.tasks),
          std::pair("CPUWeight", limits.cpu_weight)})
        if (value)
            TRY(bus.call(service_manager, "SetUnitProperties", "sba(sv)", slice_of(uid).c_str(), until_reboot, 1,
                         property, "t", *value));
    return {};
}

// Then logind.

constexpr BusObject login_manager{"org.freedesktop.login1", "/org/freedesktop/login1",
                                  "org.freedesktop.login1.Manager"};
constexpr void* unread = nullptr;

// Nothing for a process that is in a session already: logind gives it no second one.
Result<std::optional<LogindLogin>> create_session(Bus& bus, uid_t uid, const Description& session) {
    constexpr std::uint32_t the_caller = 0;
    constexpr int scope_properties = 0;
    auto answer =
        bus.call(login_manager, "CreateSession", "uusssssussbssa(sv)", uid, the_caller, session.service.c_str(),
                 session.type.c_str(), session.session_class.c_str(), session.desktop.c_str(), session.seat.c_str(),
                 session.vt, session.tty.c_str(), session.display.c_str(), int{session.is_remote},
                 session.remote_user.c_str(), session.remote_host.c_str(), scope_properties);
    if (bus.was_refused_with("org.freedesktop.login1.SessionBusy")) return std::nullopt;
    Reply reply = TRY(std::move(answer));

    const char* id = "";
    const char* seat = "";
    int fifo = -1;
    std::uint32_t vt = 0;
    int has_existed = 0;
    std::ignore = TRY(reply.read("soshusub", &id, unread, unread, &fifo, unread, &seat, &vt, &has_existed));
    if (has_existed != 0) return std::nullopt;
    // The end of this FIFO tells logind that the login process is gone, and it may then kill what is left. So the
    // copy stays open until the process does end.
    struct stat status{};
    const bool is_watched = fstat(fifo, &status) == 0 && S_ISFIFO(status.st_mode);
    if (is_watched && fcntl(fifo, F_DUPFD_CLOEXEC, 3) < 0) return fail_errno("cannot keep logind's descriptor");
    return LogindLogin{.id = id, .seat = seat, .vt = vt};
}

struct KnownSession {
    std::string id;
    std::string path;
};

Result<std::vector<KnownSession>> sessions_of(Bus& bus, uid_t uid) {
    Reply reply = TRY(bus.call(login_manager, "ListSessions", ""));
    std::ignore = TRY(reply.enter_array("(susso)"));
    std::vector<KnownSession> sessions;
    const char* id = "";
    const char* path = "";
    std::uint32_t owner = 0;
    while (TRY(reply.read("(susso)", &id, &owner, unread, unread, &path)))
        if (owner == uid) sessions.push_back({id, path});
    return sessions;
}

Result<bool> is_logged_in(Bus& bus, const KnownSession& session) {
    const BusObject object{login_manager.service, session.path.c_str(), "org.freedesktop.login1.Session"};
    auto is_open = bus.text_property(object, "State").and_then([&](const std::string& state) -> Result<bool> {
        // Newer releases give the user's service manager a session.
        return state != "closing" && !TRY(bus.text_property(object, "Class")).starts_with("manager");
    });
    return bus.was_refused_with("org.freedesktop.DBus.Error.UnknownObject") ? false : std::move(is_open);
}

Result<> kill_session_cgroup(uid_t uid, const std::string& id) {
    return kill_scope_cgroup(uid, concat("session-", id, ".scope"));
}

Result<> kill_logind_session(Bus& bus, const std::string& id) {
    TRY(unless_gone(bus, bus.call(login_manager, "KillSession", "ssi", id.c_str(), "all", SIGKILL)));
    return unless_gone(bus, bus.call(login_manager, "TerminateSession", "s", id.c_str()));
}

Result<> kill_user_if_logged_out(Bus& bus, uid_t uid) {
    const auto sessions = TRY(sessions_of(bus, uid));
    for (const KnownSession& session : sessions)
        if (TRY(is_logged_in(bus, session))) return {};
    for (const KnownSession& session : sessions) TRY(kill_session_cgroup(uid, session.id));
    TRY(leave_user_slice(bus, uid));
    for (const KnownSession& session : sessions) TRY(kill_logind_session(bus, session.id));
    TRY(kill_user_scopes(bus, uid));
    return unless_gone(bus, bus.call(login_manager, "TerminateUser", "u", uid));
}

} // namespace

Result<LogindLogin> register_with_logind(uid_t uid, const Description& session, const LoginOptions& options,
                                         Report& report) {
    Bus bus = TRY(Bus::connect(options.time_limit));
    TRY(limit_user_slice(bus, uid, options.limits));
    if (!options.create_session) {
        TRY(enter_user_scope(bus, uid));
        return LogindLogin{.is_in_user_scope = true};
    }
    if (auto created = TRY(create_session(bus, uid, session))) return std::move(*created);
    LogindLogin nested;
    // elogind has no service manager to ask.
    if (is_booted_with_systemd())
        report.note_failure(
            lease_runtime_directory(bus, uid).map([&](Fd lease) { nested.runtime_lease = std::move(lease); }));
    return nested;
}

Result<> release_from_logind(uid_t uid, const std::string& id, KillPolicy kill, Duration time_limit) {
    if (id.empty() && !kill.user) return {};
    Bus bus = TRY(Bus::connect(time_limit));
    if (std::ranges::count(TRY(sessions_of(bus, uid)), id, &KnownSession::id) != 0) {
        TRY(unless_gone(bus, bus.call(login_manager, "ReleaseSession", "s", id.c_str())));
        if (kill.session) {
            TRY(kill_session_cgroup(uid, id));
            TRY(leave_user_slice(bus, uid));
            TRY(kill_logind_session(bus, id));
        }
    }
    return kill.user ? kill_user_if_logged_out(bus, uid) : Result<>();
}

#else

constexpr const char* lacks_sd_bus = "logind is running, but this module was built without GATEHOUSE_SYSTEMD";

Result<LogindLogin> register_with_logind(uid_t, const Description&, const LoginOptions&, Report&) {
    return fail(lacks_sd_bus);
}

Result<> release_from_logind(uid_t, const std::string&, KillPolicy, Duration) {
    return fail(lacks_sd_bus);
}

#endif

} // namespace gatehouse::sessions
