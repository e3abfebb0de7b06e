// Admits or refuses by whether a file lists the user, a group, the shell, the terminal or the remote end.
#include <gatehouse/declaration.hpp>

#include "gates/login_user.hpp"
#include "gates/named_groups.hpp"
#include "settings.hpp"

#include <gatehouse/list_file.hpp>
#include <gatehouse/strings.hpp>

#include <sys/stat.h>

#include <algorithm>
#include <array>

namespace gatehouse::pam_listfile {
namespace {

constexpr const char* apply_has_no_effect = "apply= has an effect only with item=tty or item=rhost";

// The entries of a list of groups, as views into it.
std::vector<NamedGroup> groups_in(const TextFile& list) {
    std::vector<NamedGroup> groups;
    for (const TextLine& line : list.lines)
        if (!line.is_damaged && !trim(line.text).empty() && !trim(line.text).starts_with('#'))
            groups.push_back({line.text, {list.path, line.number, 1}});
    return groups;
}

// A link in place of the list is the error auth_err: whoever owns its directory could point it anywhere.
Result<std::optional<TextFile>> read_unlinked_list(const std::string& path, const Host& host) {
    if (!host.has_files()) return std::nullopt;
    const std::string_view name = last_component(path);
    const std::string_view directory = std::string_view(path).substr(0, path.size() - name.size());
    const std::string located = host.is_this_machine() ? path : concat(host.root().locate(directory), '/', name);
    struct stat status{};
    if (lstat(located.c_str(), &status) == 0 && S_ISLNK(status.st_mode))
        TRY(with_status<void>(fail_at({path}, "is a symbolic link, not a regular file"), Status::auth_err));
    return host.read_list_if_present(path);
}

Diagnostics check_listed_file(const Rule& rule, const Host& host) {
    const auto list = read_unlinked_list(rule.path, host);
    if (!list) return {unreadable_file(rule.path, list.error())};
    // With onerr=succeed, a list that is absent is a usual way to have none.
    if (!*list && rule.on_error == Status::success) return {};
    if (!*list) return {unreadable_file(rule.path, fail_code(ENOENT, concat("cannot open ", rule.path)).value())};
    Diagnostics found = check_list(rule.path, host.root(), rule.allows_listed ? ListOf::admitted : ListOf::refused);
    if (rule.allows_listed || rule.item != Listed::group) return found;
    auto groups = groups_in(**list);
    for (NamedGroup& group : groups) group.name = trim(group.name);
    std::ranges::move(check_refused_groups(host.root(), groups), std::back_inserter(found));
    return found;
}

Diagnostics check_faulty_rule(const Rule& rule) {
    if (rule.fault.empty()) return {};
    Diagnostic finding{.name = bad_option_value, .message = rule.fault};
    if (rule.on_error == Status::success)
        finding.notes = {rule.has_reading ? "Linux-PAM admits everyone; Gatehouse applies the likeliest reading"
                                          : "with onerr=succeed, the rule admits everyone"};
    return {finding};
}

// One login, held against the rule.
struct Examination {
    const Settings& settings;
    const Rule& rule;
    const Login& login;
    const Host& host;
    const Logger& logger;

    [[nodiscard]] Verdict by_onerr(std::string reason, Location where = {}) const {
        return Verdict(rule.on_error, std::move(where), std::move(reason)).logged_as(Level::debug);
    }

    [[nodiscard]] bool is_for_local_root() const {
        const auto account = host.find_account(login.user).value_or(std::nullopt);
        return account && is_root_at_local_terminal(login, *account);
    }

    [[nodiscard]] bool is_roots_own_login() const { return is_called_by_root(login) && is_for_local_root(); }

    // Where the group cannot be looked up, the user may be in it, so the list applies.
    [[nodiscard]] Result<bool> is_applied_to_user(std::string_view apply) const {
        const auto group = after_prefix(apply, "@");
        if (!group) return apply == login.user;
        const auto account = TRY(host.find_account(login.user));
        if (!account) return false;
        const auto found = find_refused_group(*account, std::array{NamedGroup{*group}}, login, host, logger);
        if (!found) logger.log(found.error());
        return !found || found->has_value();
    }

    // What to look for; for groups, the user who might be in them. Nothing for the shell of an unknown user.
    [[nodiscard]] Result<std::optional<std::string>> sought_value() const {
        const std::string_view tty = login.tty.value_or("");
        if (rule.item == Listed::tty) return std::string(after_prefix(tty, "/dev/").value_or(tty));
        if (rule.item == Listed::rhost) return std::string(login.remote_host.value_or(""));
        if (rule.item == Listed::ruser) return std::string(login.remote_user.value_or(""));
        if (rule.item != Listed::shell) return std::string(login.user);
        const auto account = TRY(host.find_account(login.user));
        if (!account) return std::nullopt;
        return account->shell;
    }

    [[nodiscard]] Result<std::optional<Location>> place_of(std::string_view value, const TextFile& list) const {
        if (rule.item != Listed::group) {
            const auto place = place_in_list(list, value);
            return place || rule.item != Listed::tty ? place : place_in_list(list, concat("/dev/", value));
        }
        const auto account = TRY(host.find_account(value));
        if (!account) return std::nullopt;
        const auto group = rule.allows_listed ? find_granted_group(*account, groups_in(list), host, logger)
                                              : TRY(find_refused_group(*account, groups_in(list), login, host, logger));
        if (!group) return std::nullopt;
        return at(list.path, group->where.line);
    }

    // Nothing if `onerr` is to decide.
    [[nodiscard]] Result<std::optional<TextFile>> open_list() const {
        auto list = read_unlinked_list(rule.path, host);
        if (list && !*list && !settings.quiet) logger.log(Level::error, "Couldn't open ", rule.path);
        if (list || list.error().code != EACCES) return list;
        logger.log(list.error());
        return std::nullopt;
    }

    [[nodiscard]] Verdict refusal(Location where) const {
        // Without the name, which would cost a look-up.
        if (settings.quiet)
            return refuse(Status::auth_err, std::move(where), concat("Refused for service ", login.service))
                .logged_as(std::nullopt);
        const std::string_view user = loggable_name(host, login.user, settings.audit).value_or("<unknown>");
        return refuse(Status::auth_err, std::move(where),
                      concat("Refused user ", user, " for service ", login.service));
    }

    [[nodiscard]] Verdict apply_list() const {
        const auto value = TRY(sought_value());
        if (!value) return by_onerr("an unknown user has no shell");
        if (value->empty())
            return Verdict(rule.allows_listed ? Status::auth_err : Status::success, at(rule.path),
                           "an empty item is never listed")
                .logged_as(Level::debug);
        auto opened = open_list();
        if (!opened && opened.error().code == EFBIG && !rule.allows_listed && is_roots_own_login()) {
            logger.log(opened.error());
            return admit(at(rule.path), "root at a local terminal may mend the list");
        }
        auto list = TRY(std::move(opened));
        if (!list) return by_onerr("the list cannot be opened", at(rule.path));
        if (list->damage) logger.log(*list->damage);
        if (!rule.allows_listed) add_other_readings(*list, is_for_local_root());

        const auto place = TRY(place_of(*value, *list));
        if (place.has_value() == rule.allows_listed)
            return admit(place.value_or(at(rule.path)), place ? "listed" : "not listed");
        if (const auto missed = missed_by_blanks(*list, *value); missed && rule.allows_listed) logger.log(*missed);
        return refusal(place.value_or(at(rule.path)));
    }

    [[nodiscard]] Verdict verdict() const {
        if (!rule.fault.empty()) logger.log(Level::error, rule.fault);
        if (!rule.has_reading || (rule.is_faulty && is_for_local_root())) return by_onerr("the arguments have a fault");
        if (rule.apply && !rule.uses_apply()) logger.log(Level::warning, apply_has_no_effect);
        if (!rule.apply || !rule.uses_apply() || TRY(is_applied_to_user(*rule.apply))) return apply_list();
        const char* const reason = "apply= leaves this user out";
        return rule.is_faulty ? by_onerr(reason) : abstain({}, reason);
    }
};

} // namespace

struct Listfile {
    static constexpr About about{.summary = "looks the login up in a list", .role = Role::gate};
    using Settings = pam_listfile::Settings;

    static void describe(const Settings& settings, Description& it) {
        it.always().returns(success_ignore_or_failure).returns(Operation::setcred, {Status::success});
        it.with(settings.sense, Sense::allow, "allow").is(Role::selector);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& where) {
        const Rule rule = Rule::of(settings);
        if (rule.is_faulty) return check_faulty_rule(rule);
        Diagnostics found = host.has_files() ? check_listed_file(rule, host) : Diagnostics();
        if (host.has_files() && rule.apply && rule.uses_apply() && rule.apply->starts_with('@')) {
            const NamedGroup group{std::string_view(*rule.apply).substr(1), where};
            std::ranges::move(check_refused_groups(host.root(), std::array{group}), std::back_inserter(found));
        }
        if (rule.apply && !rule.uses_apply())
            found.push_back({.severity = Severity::warning, .name = bad_option_value, .message = apply_has_no_effect});
        return found;
    }

    // With no rule to apply, it asks for no name.
    static Result<Login> login(const Settings& settings, ModuleCall& call) {
        const bool asks = !call.item(Item::user) && Rule::of(settings).has_reading;
        return asks ? login_of(call, Status::service_err) : login_so_far(call);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        return Examination{settings, Rule::of(settings), login, host, logger}.verdict();
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_listfile

GATEHOUSE_DECLARE_FOR_ALL(pam_listfile, gatehouse::pam_listfile::Listfile)
