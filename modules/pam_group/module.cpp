// Adds the groups that group.conf grants to this login.
#include <gatehouse/declaration.hpp>

#include "gates/named_groups.hpp"
#include "timetable/parser.hpp"

#include <grp.h>
#include <unistd.h>

#include <algorithm>
#include <set>

namespace gatehouse::pam_group {
namespace {

// A file that cannot be read grants nothing. Only one past the size limit is an error.
Result<TextFile> read_rules(const std::string& path, const Logger& logger) {
    auto file = read_config(path);
    if (file || file.error().code == EFBIG) return file;
    if (!is_absence(file.error().code)) logger.log(file.error());
    return TextFile();
}

std::vector<gid_t> granted_groups(const TextFile& file, const Login& login, const Logger& logger) {
    const Host host;
    timetable::Timetable table = timetable::parse(file, timetable::Dialect::group);
    RuleLookups lookups(host, login.user);
    std::set<std::string_view> named;
    std::vector<gid_t> granted;
    std::optional<timetable::Moment> now;
    for (const timetable::Rule& rule : table.rules) {
        if (rule.concerns(login, lookups, IfUnknown::ignore) != Truth::yes) continue;
        if (!now) now = timetable::current_moment(host, logger);
        if (!rule.includes(*now)) continue;
        for (const std::string& name : rule.groups) {
            if (!named.insert(name).second) continue;
            const auto group = find_group(name);
            if (group && *group)
                granted.push_back((*group)->gid);
            else
                table.findings.push_back(
                    {.where = rule.where, .message = group ? concat("bad group: ", name) : group.error().message});
        }
    }
    log_errors(logger, table.findings);
    log_errors(logger, lookups.faults());
    return granted;
}

// For the whole process: whichever thread forks the session must have them.
Result<> join_groups(std::span<const gid_t> granted) {
    if (granted.empty()) return {};
    std::vector<gid_t> groups(static_cast<std::size_t>(std::max(getgroups(0, nullptr), 1)));
    const int count = getgroups(static_cast<int>(groups.size()), groups.data());
    if (count < 0) return fail_errno("cannot read the groups of the process");
    groups.resize(static_cast<std::size_t>(count));
    for (const gid_t gid : granted)
        if (std::ranges::count(groups, gid) == 0) groups.push_back(gid);
    if (std::cmp_equal(groups.size(), count) || setgroups(groups.size(), groups.data()) == 0) return {};
    return fail_errno("unable to set the group membership for user");
}

} // namespace

struct GroupGrants {
    static constexpr About about{.summary = "grants extra groups", .role = Role::helper};

    struct Settings {
        File rules{"/etc/security/group.conf", "The rules. Without it there are none."};
        File zone{timetable::local_zone_path, "The time zone in which they are read."};
    };

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always()
            .returns(Operation::authenticate, {Status::ignore})
            .returns(Operation::setcred, success_ignore_or_failure);
    }

    static Outcome authenticate(ModuleCall& /*call*/) { return Status::ignore; }

    static Outcome setcred(const Settings& settings, ModuleCall& call) {
        if (call.has_flag(PAM_DELETE_CRED | PAM_REFRESH_CRED)) return Status::success;
        const Login login = TRY(timetable::login_with_terminal(call));
        const TextFile file = TRY(with_status(read_rules(settings.rules, call), Status::cred_err));
        TRY(with_status(join_groups(granted_groups(file, login, call)), Status::cred_err));
        return Status::success;
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        if (!host.has_files()) return {};
        const auto file = host.read_config_if_present(settings.rules);
        if (!file) return {unreadable_file(settings.rules, file.error())};
        if (!*file) return {};
        const timetable::Timetable table = timetable::parse(**file, timetable::Dialect::group);
        Diagnostics found = table.findings;
        std::set<std::string_view> named;
        for (const timetable::Rule& rule : table.rules)
            for (const std::string& name : rule.groups)
                if (named.insert(name).second)
                    if (auto unknown = check_group_exists(host.root(), {name, rule.where})) found.push_back(*unknown);
        if (!table.rules.empty()) timetable::check_zone(host.root(), found);
        return found;
    }
};

} // namespace gatehouse::pam_group

GATEHOUSE_DECLARE(pam_group, gatehouse::pam_group::GroupGrants, authenticate, setcred)
