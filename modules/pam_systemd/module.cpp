// Gives a login its control group, session id and runtime directory, and cleans up after it.
#include <gatehouse/module.hpp>

#include "pam_systemd/host.hpp"
#include "pam_systemd/logind.hpp"
#include "pam_systemd/runtime_directory.hpp"
#include "pam_systemd/standalone.hpp"

namespace gatehouse::pam_systemd {
namespace {

constexpr const char* login_key = "gatehouse.pam_systemd.login";

enum class Manager : std::uint8_t { none, module, logind };

// Kept on the handle, where neither the user nor another module can redirect the logout.
struct KeptLogin {
    Manager manager = Manager::none; ///< None if there is nothing to close, or nothing more.
    Account account;
    std::string id;
    Mapping held_record;
    Fd runtime_lease;
};

Result<Manager> manager_of_host(const Call& call) {
    if (has_logind()) return Manager::logind;
    if (is_booted_with_systemd() || TRY(call.boolean("standalone")).value_or(false)) return Manager::module;
    return Manager::none;
}

void log_journal(const Call& call, const Journal& journal) {
    for (const std::string& repair : journal.repairs) call.log(Level::info, repair);
    for (const Error& problem : journal.problems) call.log(Level::warning, problem.to_string());
}

// Programs never get a directory that is not their user's.
Result<> export_runtime_directory(Call& call, uid_t uid) {
    if (!has_runtime_directory(uid)) return call.unset_variable("XDG_RUNTIME_DIR");
    const std::string directory = runtime_directory_of(uid);
    TRY(call.set_variable("XDG_RUNTIME_DIR", directory));
    struct stat bus{};
    if (lstat(concat(directory, "/bus").c_str(), &bus) != 0 || !S_ISSOCK(bus.st_mode)) return {};
    return call.set_variable("DBUS_SESSION_BUS_ADDRESS", concat("unix:path=", directory, "/bus"));
}

Result<> open_standalone(Call& call, const Settings& settings, KeptLogin& kept) {
    Journal journal;
    auto opened = log_in(kept.account, call.item(Item::service).value_or(""), settings, journal);
    log_journal(call, journal);
    StandaloneLogin login = TRY(std::move(opened));
    kept.manager = Manager::module;
    kept.id = std::move(login.id);
    kept.held_record = std::move(login.held_record);
    return settings.create_session ? call.set_variable("XDG_SESSION_ID", kept.id) : Result<>();
}

Result<> open_with_logind(Call& call, const Settings& settings, KeptLogin& kept) {
    const Description session = describe_session(call, settings);
    if (session.session_class == "none") return {};
    Journal journal;
    LogindLogin login = TRY(register_with_logind(kept.account.uid, session, settings, journal));
    log_journal(call, journal);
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

Result<> open_login(Call& call) {
    const Manager manager = TRY(manager_of_host(call));
    if (manager == Manager::none) return {};
    const KeptLogin* const earlier = call.kept<KeptLogin>(login_key);
    // From here on, a close that follows a failure finds this and ends nothing.
    if (earlier == nullptr) TRY(call.keep(login_key, KeptLogin{}));
    const Settings settings = TRY(parse_settings(call));
    Account account = TRY(call.account());
    KeptLogin& kept = *call.kept<KeptLogin>(login_key);
    // Stacks that include one another often name the module twice.
    if (kept.manager != Manager::none && kept.account.uid == account.uid) return {};
    kept = {.account = std::move(account)};

    // systemd starts a user's service manager through PAM, in a group that it has made itself.
    if (call.item(Item::service) != "systemd-user")
        TRY(manager == Manager::logind ? open_with_logind(call, settings, kept)
                                       : open_standalone(call, settings, kept));
    if (settings.debug && !kept.id.empty())
        call.log(Level::info, "opened session ", kept.id, " of ", kept.account.name);
    return export_runtime_directory(call, kept.account.uid);
}

// A handle that opened nothing closes the session that its environment names.
Result<KeptLogin> login_to_close(Call& call) {
    if (auto* const kept = call.kept<KeptLogin>(login_key)) return std::exchange(*kept, {});
    KeptLogin login{.manager = TRY(manager_of_host(call))};
    if (login.manager == Manager::none) return login;
    login.account = TRY(call.account());
    login.id = call.variable("XDG_SESSION_ID").value_or("");
    if (login.id.empty() && login.manager == Manager::logind) login.manager = Manager::none;
    return login;
}

Result<> close_login(Call& call) {
    const KeptLogin login = TRY(login_to_close(call));
    if (login.manager == Manager::none) return {};
    // With options that cannot be trusted the session still ends, but nothing is killed.
    const Result<Settings> settings = parse_settings(call);
    auto wanted = settings.and_then([&](const Settings& valid) { return kill_policy_for(valid, login.account); });
    const KillPolicy kill = wanted.value_or(KillPolicy{});
    const Patience patience = settings ? settings->patience : default_patience;

    Journal journal;
    Result<> closed = login.manager == Manager::logind
                          ? release_from_logind(login.account.uid, login.id, kill, patience)
                          : log_out(login.account.uid, login.id, kill, patience, journal);
    log_journal(call, journal);
    TRY(std::move(closed));
    TRY(std::move(wanted));
    if (settings->debug && !login.id.empty())
        call.log(Level::info, "closed session ", login.id, " of ", login.account.name);
    return {};
}

struct Systemd {
    static constexpr auto options = option_names;

    static Outcome open_session(Call& call) {
        TRY(with_status(open_login(call), Status::session_err));
        return Status::success;
    }

    static Outcome close_session(Call& call) {
        TRY(with_status(close_login(call), Status::session_err));
        return Status::success;
    }
};

} // namespace
} // namespace gatehouse::pam_systemd

GATEHOUSE_MODULE(gatehouse::pam_systemd::Systemd, open_session, close_session)
