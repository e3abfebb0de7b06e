#include "pam_systemd/logind.hpp"

#include "pam_systemd/host.hpp"
#include "pam_systemd/units.hpp"

#include <csignal>

namespace gatehouse::pam_systemd {

#if GATEHOUSE_SYSTEMD

namespace {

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
    TRY(reply.read("soshusub", &id, unread, unread, &fifo, unread, &seat, &vt, &has_existed));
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
    TRY(reply.enter_array("(susso)"));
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

Result<> strike_session(uid_t uid, const std::string& id) {
    return strike_scope(uid, concat("session-", id, ".scope"));
}

Result<> kill_logind_session(Bus& bus, const std::string& id) {
    TRY(unless_gone(bus, bus.call(login_manager, "KillSession", "ssi", id.c_str(), "all", SIGKILL)));
    return unless_gone(bus, bus.call(login_manager, "TerminateSession", "s", id.c_str()));
}

Result<> kill_user_if_logged_out(Bus& bus, uid_t uid) {
    const auto sessions = TRY(sessions_of(bus, uid));
    for (const KnownSession& session : sessions)
        if (TRY(is_logged_in(bus, session))) return {};
    for (const KnownSession& session : sessions) TRY(strike_session(uid, session.id));
    TRY(leave_user_slice(bus, uid));
    for (const KnownSession& session : sessions) TRY(kill_logind_session(bus, session.id));
    TRY(kill_user_scopes(bus, uid));
    return unless_gone(bus, bus.call(login_manager, "TerminateUser", "u", uid));
}

} // namespace

Result<LogindLogin> register_with_logind(uid_t uid, const Description& session, const Settings& settings,
                                         Journal& journal) {
    Bus bus = TRY(Bus::connect(settings.patience));
    TRY(limit_user_slice(bus, uid, settings.limits));
    if (!settings.create_session) {
        TRY(enter_user_scope(bus, uid));
        return LogindLogin{.is_in_user_scope = true};
    }
    if (auto created = TRY(create_session(bus, uid, session))) return std::move(*created);
    LogindLogin nested;
    // elogind has no service manager to ask.
    if (is_booted_with_systemd())
        journal.tolerate(
            lease_runtime_directory(bus, uid).map([&](Fd lease) { nested.runtime_lease = std::move(lease); }));
    return nested;
}

Result<> release_from_logind(uid_t uid, const std::string& id, KillPolicy kill, Patience patience) {
    if (id.empty() && !kill.user) return {};
    Bus bus = TRY(Bus::connect(patience));
    if (std::ranges::count(TRY(sessions_of(bus, uid)), id, &KnownSession::id) != 0) {
        TRY(unless_gone(bus, bus.call(login_manager, "ReleaseSession", "s", id.c_str())));
        if (kill.session) {
            TRY(strike_session(uid, id));
            TRY(leave_user_slice(bus, uid));
            TRY(kill_logind_session(bus, id));
        }
    }
    return kill.user ? kill_user_if_logged_out(bus, uid) : Result<>();
}

#else

constexpr const char* lacks_sd_bus = "logind is running, but this module was built without GATEHOUSE_SYSTEMD";

Result<LogindLogin> register_with_logind(uid_t, const Description&, const Settings&, Journal&) {
    return fail(lacks_sd_bus);
}

Result<> release_from_logind(uid_t, const std::string&, KillPolicy, Patience) {
    return fail(lacks_sd_bus);
}

#endif

} // namespace gatehouse::pam_systemd
