#include "teardown.hpp"

#include "runtime_directory.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse::sessions {
namespace {

// Absent groups count as empty, which would be wrong where the hierarchy is not mounted, as under `ip netns exec`.
Result<> require_mounted(const std::vector<Branch>& branches) {
    for (const Branch& branch : branches) {
        if (branch.role != Role::tracking) continue;
        Cgroup above = branch.base();
        while (above.path().starts_with('/') && !above.exists()) above = above.parent();
        if (!above.path().starts_with('/'))
            return fail(concat("the hierarchy of ", branch.group.path(), " is not mounted here"));
    }
    return {};
}

// A v2 group other than the root cannot both hold processes and hand controllers down.
Result<bool> can_hold_processes(const Cgroup& group) {
    if (group.path().empty() || !group.exists()) return false;
    return !group.has("cgroup.type") || TRY(group.read("cgroup.subtree_control")).empty();
}

Cgroup logout_group_of(const Branch& branch) {
    return branch.base().child("logout");
}

// Where processes go that are the user's no more.
Result<Cgroup> outside_of(const Branch& branch) {
    return TRY(can_hold_processes(branch.base())) ? branch.base() : logout_group_of(branch);
}

Result<> move_caller_out_of(const Cgroup& group, const Branch& branch) {
    if (!TRY(group.holds_this_process())) return {};
    if (!branch.origin.is_within(group) && TRY(can_hold_processes(branch.origin)) &&
        branch.origin.attach_this_process())
        return {};
    const Cgroup outside = TRY(outside_of(branch));
    TRY(outside.make());
    return outside.attach_this_process();
}

// The group that can freeze the processes of the tracking branch at `index`: its freezer comes right after it.
const Cgroup& freezer_for(const std::vector<Branch>& branches, std::size_t index) {
    const bool has_freezer = index + 1 < branches.size() && branches[index + 1].role == Role::freezer;
    return branches[has_freezer ? index + 1 : index].group;
}

} // namespace

Result<> Teardown::close(const std::string& id, KillPolicy kill) {
    // Logins that were killed earlier ended while this one went on, so they are not the user's last.
    std::ignore = TRY(repair_until_live(id));
    auto login = TRY(user_.login(id));
    if (!login) return {};
    for (const Branch& branch : login->branches) TRY(move_caller_out_of(login->leaf_in(branch), branch));
    login->kill = kill;
    return end(std::move(*login));
}

Result<> Teardown::repair(const std::string& id) {
    if (TRY(is_live(user_, id))) return {};
    const auto login = TRY(user_.login(id));
    if (!login) return {};
    TRY(end(*login));
    report_.repairs.push_back(concat("closed session ", id, " of ", login->user, ", whose login process is gone"));
    return {};
}

Result<> Teardown::terminate(const std::string& id) {
    auto login = TRY(user_.login(id));
    if (!login) return {};
    if (!login->is_session)
        return fail(concat("login ", id, " has no group of its own (create-session=0); only its user can be ended"));
    login->kill.session = true;
    return end(std::move(*login));
}

Result<> Teardown::terminate_user() {
    return kill_user({});
}

Result<> Teardown::clean_up() {
    if (TRY(repair_until_live())) return {};
    const UserRecord record = TRY(user_.user());
    TRY(require_mounted(record.branches));
    if (TRY(has_processes(record))) return {};
    return remove_user(record);
}

Result<> Teardown::end(LoginRecord login) {
    Result<> ended = empty_session(login);
    if (ended && login.kill.user && !TRY(has_other_session(login.id))) ended = kill_user(login.branches);
    if (ended) return user_.remove_login_record(login.id);
    // With no leader it is over for all to see, and whoever comes next tries again.
    login.leader = {};
    report_.note_failure(user_.save(login));
    return ended;
}

Result<> Teardown::empty_session(const LoginRecord& login) {
    TRY(require_mounted(login.branches));
    if (!login.is_session) return {};
    const Cgroup freezer = freezer_for(login.branches, 0).child(login.id);
    if (login.kill.session) {
        for (const Branch& branch : login.branches) TRY(move_caller_out_of(login.leaf_in(branch), branch));
        TRY(kill_and_remove(login.leaf_in(login.branches.front()), freezer, deadline_.left()));
    }
    // The freezer is emptied last, since emptying the others may need it.
    for (const bool is_freezer : {false, true})
        for (const Branch& branch : login.branches)
            if (const Cgroup leaf = login.leaf_in(branch); (leaf == freezer) == is_freezer)
                TRY(migrate_and_remove(leaf, freezer, branch.group.child(shared_leaf), deadline_.left()));
    return {};
}

Result<> Teardown::kill_user(const std::vector<Branch>& own_branches) {
    const UserRecord record = TRY(user_.user());
    TRY(require_mounted(record.branches));
    // A login's own branches come first, because they know where the caller came from.
    for (const auto* branches : {&own_branches, &record.branches})
        for (const Branch& branch : *branches) TRY(move_caller_out_of(branch.group, branch));
    for (std::size_t index = 0; index < record.branches.size(); ++index)
        if (const Branch& branch = record.branches[index]; branch.role == Role::tracking)
            TRY(kill_and_remove(branch.group, freezer_for(record.branches, index), deadline_.left()));
    const auto ids = TRY(user_.login_ids());
    for (const std::string& id : ids) TRY(user_.remove_login_record(id));
    return {};
}

Result<> Teardown::remove_user(const UserRecord& record) {
    for (const Branch& branch : record.branches) {
        // What remains in a controller's group has moved on to another user's session.
        if (!TRY(branch.group.remove()))
            TRY(migrate_and_remove(branch.group, branch.group, TRY(outside_of(branch)), deadline_.left()));
        // Others may still be using these two.
        for (const Cgroup& shared : {branch.group.parent(), logout_group_of(branch)}) shared.remove_if_unused();
    }
    if (!record.names.empty()) {
        // Removal is work and not waiting, so it gets some time even when time_limit has run out.
        const auto seconds = std::chrono::floor<std::chrono::seconds>(deadline_.left()).count() + 1;
        TRY(remove_runtime_directory(user_.uid(), record.names, static_cast<int>(seconds)));
    }
    return user_.remove_user_record();
}

Result<bool> Teardown::repair_until_live(std::string_view spared) {
    bool is_any_left = false;
    auto reader = TRY(DirectoryReader::open(user_.directory()));
    while (const auto id = TRY(next_login_id(reader))) {
        if (*id == spared) continue;
        if (is_live(user_, *id).value_or(false)) return true;
        Result<> repaired = repair(*id);
        is_any_left = is_any_left || !repaired;
        report_.note_failure(std::move(repaired));
    }
    return is_any_left;
}

Result<bool> Teardown::has_other_session(const std::string& id) const {
    auto reader = TRY(DirectoryReader::open(user_.directory()));
    while (const auto other = TRY(next_login_id(reader))) {
        if (*other == id || !TRY(is_live(user_, *other))) continue;
        if (const auto login = TRY(user_.login(*other)); login && login->is_session) return true;
    }
    return false;
}

namespace {

// How many users and logins one partial sweep looks at. It keeps the cost of a login flat on a crowded host.
constexpr int partial_sweep_length = 16;
// Holds two positions in directories: the user, and the login of that user, at which the last one stopped.
constexpr const char* cursor_file = "patrol";

struct RepairCandidate {
    uid_t uid = 0;
    std::vector<std::string> ids;
};

// Looks without taking any user's lock. Scans that overlap may lose each other's place, which costs only a repeat.
class Scan {
public:
    Scan(off64_t user_position, off64_t login_position) : user_at(user_position), login_at(login_position) {}

    Result<> walk() {
        const bool starts_midway = user_at != 0 || login_at != 0;
        TRY(walk_to_end());
        return starts_midway ? walk_to_end() : Result<>();
    }

    off64_t user_at;
    off64_t login_at;
    std::vector<RepairCandidate> candidates;

private:
    Result<> walk_to_end() {
        if (steps_left_ <= 0) return {};
        auto users = TRY(DirectoryReader::open(users_directory, user_at));
        while (const auto entry = TRY(users.next())) {
            if (const auto uid = parse_integer<uid_t>(entry->name); uid && !TRY(inspect(UserFiles(*uid)))) return {};
            user_at = users.position();
            login_at = 0;
            if (--steps_left_ <= 0) return {};
        }
        user_at = 0;
        login_at = 0;
        return {};
    }

    // Whether it came to the end of the user's logins.
    Result<bool> inspect(const UserFiles& files) {
        RepairCandidate candidate{files.uid()};
        bool has_logins = login_at != 0;
        auto logins = TRY(DirectoryReader::open(files.directory(), login_at));
        for (; steps_left_ > 0; --steps_left_) {
            const auto id = TRY(next_login_id(logins));
            if (!id) break;
            has_logins = true;
            login_at = logins.position();
            if (!is_live(files, *id).value_or(false)) candidate.ids.push_back(*id);
        }
        const bool is_idle = !has_logins && !files.user().and_then(has_processes).value_or(false);
        if (is_idle || !candidate.ids.empty()) candidates.push_back(std::move(candidate));
        return steps_left_ > 0;
    }

    int steps_left_ = partial_sweep_length;
};

Result<std::vector<RepairCandidate>> find_repair_candidates() {
    const SharedNumber user_at = TRY(SharedNumber::open(cursor_file, 0));
    const SharedNumber login_at = TRY(SharedNumber::open(cursor_file, 1));
    Scan scan(static_cast<off64_t>(user_at.value().load()), static_cast<off64_t>(login_at.value().load()));
    TRY(scan.walk());
    user_at.value() = static_cast<std::uint64_t>(scan.user_at);
    login_at.value() = static_cast<std::uint64_t>(scan.login_at);
    return std::move(scan.candidates);
}

Result<> repair_user(const LockedUser& user, const std::vector<std::string>& ids, Duration time_limit, Report& report) {
    const bool had_record = !TRY(user.user()).names.empty();
    Teardown teardown(user, time_limit, report);
    Result<> repaired;
    for (const std::string& id : ids)
        if (auto result = teardown.repair(id); repaired) repaired = std::move(result);
    TRY(std::move(repaired));
    TRY(teardown.clean_up());
    if (had_record && TRY(user.user()).names.empty())
        report.repairs.push_back(concat("removed the groups and runtime directory of uid ", user.uid()));
    return {};
}

// One who holds the lock is at work on this user already. A user whose processes cannot be killed delays one login.
Result<> repair_unless_locked(const RepairCandidate& candidate, Duration time_limit, Report& report) {
    auto locked = LockedUser::lock(candidate.uid, Duration::zero());
    if (!locked && locked.error().code == ETIMEDOUT) return {};
    const LockedUser user = TRY(std::move(locked));
    Result<> repaired = repair_user(user, candidate.ids, user.is_stuck() ? Duration::zero() : time_limit, report);
    report.note_failure(user.mark_stuck(!repaired));
    return repaired;
}

} // namespace

void partial_sweep(Report& report) {
    const Deadline deadline(std::chrono::seconds(2));
    report.note_failure(find_repair_candidates().map([&](const std::vector<RepairCandidate>& candidates) {
        for (const RepairCandidate& candidate : candidates)
            report.note_failure(repair_unless_locked(candidate, deadline.left(), report));
    }));
}

Result<> sweep(Duration time_limit, Report& report) {
    const auto sweep_user = [&](uid_t uid) -> Result<> {
        const LockedUser user = TRY(LockedUser::lock(uid, time_limit));
        return repair_user(user, TRY(user.login_ids()), time_limit, report);
    };
    const auto uids = TRY(users_with_state());
    for (const uid_t uid : uids) report.note_failure(sweep_user(uid));
    return {};
}

} // namespace gatehouse::sessions
