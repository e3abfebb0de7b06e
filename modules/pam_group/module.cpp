// Adds the groups that group.conf grants to this login.
#include <gatehouse/module.hpp>

#include "group_conf.hpp"
#include "timetable/parser.hpp"
#include "timetable/request.hpp"

#include <grp.h>
#include <unistd.h>

#include <algorithm>

namespace gatehouse::pam_group {
namespace {

Result<> add_groups_of_rule(const Call& call, const timetable::Rule& rule, std::vector<gid_t>& granted) {
    for (const std::string& name : rule.groups) {
        const auto group = TRY(with_context(find_group(name), rule.where.to_string()));
        if (group)
            granted.push_back(group->gid);
        else
            call.log(Level::error, rule.where.to_string(), ": bad group: ", name);
    }
    return {};
}

Result<std::vector<gid_t>> granted_groups(const Call& call, const timetable::Request& request) {
    const TextFile file = TRY(read_text_if_present(group_conf_path)).value_or(TextFile());
    const timetable::Timetable table = timetable::parse(file, timetable::Dialect::group);
    std::vector<gid_t> granted;
    std::optional<timetable::Moment> now;
    for (const timetable::Rule& rule : table.rules) {
        if (rule.fault) call.log(rule.fault->to_failure().value());
        if (rule.fault || !TRY(rule.concerns(request))) continue;
        if (!now) now = TRY(timetable::current_moment());
        if (rule.includes(*now)) TRY(add_groups_of_rule(call, rule, granted));
    }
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
    static constexpr Options options{};

    static Outcome authenticate(Call& /*call*/) { return Status::ignore; }
    static Outcome setcred(Call& call) {
        if (call.has_flag(PAM_DELETE_CRED | PAM_REFRESH_CRED)) return Status::success;
        const timetable::Request request = TRY(timetable::request_of(call));
        const auto granted = TRY(with_status(granted_groups(call, request), Status::cred_err));
        TRY(with_status(join_groups(granted), Status::cred_err));
        return Status::success;
    }
};

} // namespace gatehouse::pam_group

GATEHOUSE_MODULE(gatehouse::pam_group::GroupGrants, authenticate, setcred)
