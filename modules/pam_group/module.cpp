// Adds the groups that group.conf grants to this login.
#include <gatehouse/module.hpp>

#include "group_conf.hpp"
#include "timetable/parser.hpp"
#include "timetable/request.hpp"

#include <gatehouse/findings.hpp>

#include <grp.h>
#include <unistd.h>

#include <algorithm>
#include <set>

namespace gatehouse::pam_group {
namespace {

// A file that cannot be read grants nothing. Only one past the size limit is an error.
Result<TextFile> read_rules(const Call& call) {
    auto file = read_config(group_conf_path);
    if (file || file.error().code == EFBIG) return file;
    if (!is_absence(file.error().code)) call.log(file.error());
    return TextFile();
}

std::vector<gid_t> granted_groups(const Call& call, const TextFile& file, const timetable::Request& request) {
    timetable::Timetable table = timetable::parse(file, timetable::Dialect::group);
    RuleLookups lookups(request.user);
    std::set<std::string_view> named;
    std::vector<gid_t> granted;
    std::optional<timetable::Moment> now;
    for (const timetable::Rule& rule : table.rules) {
        if (rule.concerns(request, lookups, IfUnknown::ignore) != Truth::yes) continue;
        if (!now) now = timetable::current_moment(call);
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
    log_errors(call, table.findings);
    log_errors(call, lookups.faults());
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
        const TextFile file = TRY(with_status(read_rules(call), Status::cred_err));
        TRY(with_status(join_groups(granted_groups(call, file, request)), Status::cred_err));
        return Status::success;
    }
};

} // namespace gatehouse::pam_group

GATEHOUSE_MODULE(gatehouse::pam_group::GroupGrants, authenticate, setcred)
