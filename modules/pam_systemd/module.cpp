// Gives a login its control group, session id and runtime directory, and cleans up after it.
#include <gatehouse/declaration.hpp>

#include "sessions.hpp"
#include "settings.hpp"

#include <gatehouse/strings.hpp>

#include <unistd.h>

namespace gatehouse::pam_systemd {
namespace {

constexpr const char* login_key = "gatehouse.pam_systemd.login";

enum class Manager : std::uint8_t { none, module, logind };

// Kept on the handle, where neither the user nor another module can redirect the logout.
struct KeptLogin {
    Manager manager = Manager::none; ///< None if there is nothing to close, or nothing more.
    Account account;
    std::string id;
    sessions::Mapping record_lock;
    Fd runtime_lease;
};

// Where a list of users cannot be looked up, it may spare this one.
KillPolicy killing_for(const ModuleCall& call, const Settings& settings, const Account& account) {
    const auto kill = kill_policy_for(settings, account);
    if (!kill) call.log(kill.error());
    return kill.value_or(KillPolicy{});
}

Manager manager_of_host(const Settings& settings) {
    if (sessions::has_logind()) return Manager::logind;
    if (sessions::is_booted_with_systemd() || *settings.standalone) return Manager::module;
    return Manager::none;
}

void log_report(const ModuleCall& call, const sessions::Report& report) {
    for (const std::string& repair : report.repairs) call.log(Level::info, repair);
    for (const Error& problem : report.problems) call.log(Level::warning, problem.to_string());
}

// Programs never get a directory that is not their user's.
Result<> export_runtime_directory(ModuleCall& call, uid_t uid) {
    if (!sessions::has_runtime_directory(uid)) return call.unset_variable("XDG_RUNTIME_DIR");
    const std::string directory = sessions::runtime_directory_of(uid);
    TRY(call.set_variable("XDG_RUNTIME_DIR", directory));
    struct stat bus{};
    if (lstat(concat(directory, "/bus").c_str(), &bus) != 0 || !S_ISSOCK(bus.st_mode)) return {};
    return call.set_variable("DBUS_SESSION_BUS_ADDRESS", concat("unix:path=", directory, "/bus"));
}

bool is_this_host(std::string_view host) {
    const std::string name = concat('.', to_lower(trim(host, ".")));
    return host.empty() || name.ends_with(".localhost") || name.ends_with(".localhost.localdomain");
}

// Programs that have no terminal yet put other things into PAM_TTY.
void interpret_tty(std::string_view tty, sessions::Description& session) {
    if (tty.find(':') != std::string_view::npos) {
        if (session.display.empty()) session.display = tty;
    } else if (tty == "cron") {
        session.type = "unspecified";
        session.session_class = "background";
    } else if (tty == "ssh") {
        session.type = "tty";
        session.session_class = "user";
    } else {
        session.tty = after_prefix(tty, "/dev/").value_or(tty);
    }
}

void fill_in_defaults(sessions::Description& session) {
    if (session.type.empty() && !session.display.empty()) session.type = "x11";
    if (session.type.empty()) session.type = session.tty.empty() ? "unspecified" : "tty";
    if (session.session_class.empty()) session.session_class = session.type == "unspecified" ? "background" : "user";
}

// A seat makes a user count as present at the machine. So it is never taken from the process's environment, and from
// the PAM environment only for a local login that root started: other modules let users write to that.
sessions::Description describe_session(const ModuleCall& call, const Settings& settings) {
    const auto item = [&](Item which) { return std::string(call.item(which).value_or("")); };
    const auto variable_or = [&](std::string_view name, std::string_view otherwise) {
        const std::string_view value = call.variable(name).value_or("");
        return std::string(value.empty() ? otherwise : value);
    };
    sessions::Description session{.service = item(Item::service),
                                  .type = variable_or("XDG_SESSION_TYPE", settings.session_type.get().value_or("")),
                                  .session_class =
                                      variable_or("XDG_SESSION_CLASS", settings.session_class.get().value_or("")),
                                  .desktop = variable_or("XDG_SESSION_DESKTOP", settings.desktop.get().value_or("")),
                                  .display = item(Item::x_display),
                                  .remote_user = item(Item::remote_user),
                                  .remote_host = item(Item::remote_host)};
    const std::string tty = item(Item::tty);
    interpret_tty(tty, session);
    fill_in_defaults(session);
    session.is_remote = !is_this_host(session.remote_host);

    if (!session.is_remote && tty != "ssh" && tty != "cron" && getuid() == 0) {
        session.seat = variable_or("XDG_SEAT", "");
        const bool has_vts = session.seat.empty() || session.seat == "seat0";
        if (has_vts) session.vt = parse_integer<std::uint32_t>(variable_or("XDG_VTNR", "")).value_or(0);
    }
    return session;
}

Result<> open_standalone(ModuleCall& call, const Settings& settings, KeptLogin& kept) {
    const KillPolicy kill = killing_for(call, settings, kept.account);
    const std::string_view service = call.item(Item::service).value_or("");
    sessions::Report report;
    auto opened = sessions::log_in(kept.account, service, login_options(settings), kill, report);
    log_report(call, report);
    sessions::StandaloneLogin login = TRY(std::move(opened));
    kept.manager = Manager::module;
    kept.id = std::move(login.id);
    kept.record_lock = std::move(login.record_lock);
    return *settings.create_session ? call.set_variable("XDG_SESSION_ID", kept.id) : Result<>();
}

Result<> open_with_logind(ModuleCall& call, const Settings& settings, KeptLogin& kept) {
    const sessions::Description session = describe_session(call, settings);
    if (session.session_class == "none") return {};
    sessions::Report report;
    sessions::LogindLogin login =
        TRY(sessions::register_with_logind(kept.account.uid, session, login_options(settings), report));
    log_report(call, report);
    if (!login.id.empty() || login.is_in_user_scope) kept.manager = Manager::logind;
    kept.id = login.id;
    kept.runtime_lease = std::move(login.runtime_lease);
    if (login.id.empty()) return {};
    const std::pair<const char*, std::string> variables[]{{"XDG_SESSION_ID", login.id},
                                                          {"XDG_SESSION_TYPE", session.type},
                                                          {"XDG_SESSION_CLASS", session.session_class},
                                                          {"XDG_SESSION_DESKTOP", session.desktop},
                                                          {"XDG_SEAT", login.seat},
                                                          {"XDG_VTNR", login.vt == 0 ? "" : concat(login.vt)}};
    for (const auto& [name, value] : variables)
        TRY(value.empty() ? call.unset_variable(name) : call.set_variable(name, value));
    return {};
}

Result<> open_login(const Settings& settings, ModuleCall& call) {
    const Manager manager = manager_of_host(settings);
    if (manager == Manager::none) return {};
    const KeptLogin* const earlier = call.kept<KeptLogin>(login_key);
    // From here on, a close that follows a failure finds this and ends nothing.
    if (earlier == nullptr) TRY(call.keep(login_key, KeptLogin{}));
    Account account = TRY(call.account());
    KeptLogin& kept = *call.kept<KeptLogin>(login_key);
    // Stacks that include one another often name the module twice.
    if (kept.manager != Manager::none && kept.account.uid == account.uid) return {};
    kept = {.account = std::move(account)};

    // systemd starts a user's service manager through PAM, in a group that it has made itself.
    if (call.item(Item::service) != "systemd-user")
        TRY(manager == Manager::logind ? open_with_logind(call, settings, kept)
                                       : open_standalone(call, settings, kept));
    if (settings.is_debugging() && !kept.id.empty())
        call.log(Level::info, "opened session ", kept.id, " of ", kept.account.name);
    return export_runtime_directory(call, kept.account.uid);
}

// A handle that opened nothing closes the session that its environment names.
Result<KeptLogin> login_to_close(ModuleCall& call, const Settings& settings) {
    if (auto* const kept = call.kept<KeptLogin>(login_key)) return std::exchange(*kept, {});
    KeptLogin login{.manager = manager_of_host(settings)};
    if (login.manager == Manager::none) return login;
    login.account = TRY(call.account());
    login.id = call.variable("XDG_SESSION_ID").value_or("");
    if (login.id.empty() && login.manager == Manager::logind) login.manager = Manager::none;
    return login;
}

Result<> close_login(const Settings& settings, ModuleCall& call) {
    const KeptLogin login = TRY(login_to_close(call, settings));
    if (login.manager == Manager::none) return {};
    const KillPolicy kill = killing_for(call, settings, login.account);
    const std::chrono::seconds time_limit(*settings.timeout);

    sessions::Report report;
    Result<> closed = login.manager == Manager::logind
                          ? sessions::release_from_logind(login.account.uid, login.id, kill, time_limit)
                          : sessions::log_out(login.account.uid, login.id, kill, time_limit, report);
    log_report(call, report);
    TRY(std::move(closed));
    if (settings.is_debugging() && !login.id.empty())
        call.log(Level::info, "closed session ", login.id, " of ", login.account.name);
    return {};
}

} // namespace

struct Systemd {
    static constexpr About about{.summary = "registers the session", .role = Role::helper};
    using Settings = pam_systemd::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure);
    }

    static void complete(const Settings& settings, const Host& /*host*/, Diagnostics& found) {
        if (auto near_miss = find_near_miss(settings)) found.push_back(std::move(*near_miss));
    }

    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        // A host that relies on one of these must not lose it in silence.
        for (const Text* option : {&settings.absent.area, &settings.absent.bounding_set, &settings.absent.ambient_set})
            if (option->is_given()) call.log(Level::error, "unknown option: ", option->spelling(), option->text());
        TRY(with_status(open_login(settings, call), Status::session_err));
        return Status::success;
    }

    static Outcome close_session(const Settings& settings, ModuleCall& call) {
        TRY(with_status(close_login(settings, call), Status::session_err));
        return Status::success;
    }
};

} // namespace gatehouse::pam_systemd

GATEHOUSE_DECLARE(pam_systemd, gatehouse::pam_systemd::Systemd, open_session, close_session)
