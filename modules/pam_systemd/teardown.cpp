#include "pam_systemd/teardown.hpp"

#include "pam_systemd/eviction.hpp"
#include "pam_systemd/liveness.hpp"
#include "pam_systemd/runtime_directory.hpp"

namespace gatehouse::pam_systemd {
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

Cgroup last_resort_of(const Branch& branch) {
    return branch.base().child("logout");
}

// Where processes go that are the user's no more.
Result<Cgroup> outside_of(const Branch& branch) {
    return TRY(can_hold_processes(branch.base())) ? branch.base() : last_resort_of(branch);
}

Result<> step_out_of(const Cgroup& group, const Branch& branch) {
    if (!TRY(group.holds_this_process())) return {};
    if (!branch.origin.is_within(group) && TRY(can_hold_processes(branch.origin)) && branch.origin.admit_this_process())
        return {};
    const Cgroup outside = TRY(outside_of(branch));
    TRY(outside.make());
    return outside.admit_this_process();
}

// The group that can freeze the processes of the tracking branch at `index`: its freezer comes right after it.
const Cgroup& freezer_for(const std::vector<Branch>& branches, std::size_t index) {
    const bool has_freezer = index + 1 < branches.size() && branches[index + 1].role == Role::freezer;
    return branches[has_freezer ? index + 1 : index].group;
}

} // namespace

Result<> Teardown::close(const std::string& id, KillPolicy kill) {
    // Logins that were killed earlier ended while this one went on, so they are not the user's last.
    TRY(repair_until_live(id));
    auto login = TRY(user_.login(id));
    if (!login) return {};
    for (const Branch& branch : login->branches) TRY(step_out_of(login->leaf_in(branch), branch));
    login->kill = kill;
    return end(std::move(*login));
}

Result<> Teardown::repair(const std::string& id) {
    if (TRY(is_live(user_, id))) return {};
    const auto login = TRY(user_.login(id));
    if (!login) return {};
    TRY(end(*login));
    journal_.repairs.push_back(concat("closed session ", id, " of ", login->user, ", whose login process is gone"));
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

Result<> Teardown::settle() {
    if (TRY(repair_until_live())) return {};
    const UserRecord record = TRY(user_.user());
    TRY(require_mounted(record.branches));
    if (TRY(has_processes(record))) return {};
    return remove_user(record);
}

Result<> Teardown::end(LoginRecord login) {
    Result<> ended = empty_session(login);
    if (ended && login.kill.user && !TRY(has_other_session(login.id))) ended = kill_user(login.branches);
    if (ended) return user_.forget_login(login.id);
    // With no leader it is over for all to see, and whoever comes next tries again.
    login.leader = {};
    journal_.tolerate(user_.save(login));
    return ended;
}

Result<> Teardown::empty_session(const LoginRecord& login) {
    TRY(require_mounted(login.branches));
    if (!login.is_session) return {};
    const Cgroup freezer = freezer_for(login.branches, 0).child(login.id);
    if (login.kill.session) {
        for (const Branch& branch : login.branches) TRY(step_out_of(login.leaf_in(branch), branch));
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
        for (const Branch& branch : *branches) TRY(step_out_of(branch.group, branch));
    for (std::size_t index = 0; index < record.branches.size(); ++index)
        if (const Branch& branch = record.branches[index]; branch.role == Role::tracking)
            TRY(kill_and_remove(branch.group, freezer_for(record.branches, index), deadline_.left()));
    const auto ids = TRY(user_.login_ids());
    for (const std::string& id : ids) TRY(user_.forget_login(id));
    return {};
}

Result<> Teardown::remove_user(const UserRecord& record) {
    for (const Branch& branch : record.branches) {
        // What remains in a controller's group has moved on to another user's session.
        if (!TRY(branch.group.remove()))
            TRY(migrate_and_remove(branch.group, branch.group, TRY(outside_of(branch)), deadline_.left()));
        // Others may still be using these two.
        for (const Cgroup& shared : {branch.group.parent(), last_resort_of(branch)}) shared.remove_if_unused();
    }
    if (!record.names.empty()) {
        // Removal is work and not waiting, so it gets some time even when patience has run out.
        const auto seconds = std::chrono::floor<std::chrono::seconds>(deadline_.left()).count() + 1;
        TRY(remove_runtime_directory(user_.uid(), record.names, static_cast<int>(seconds)));
    }
    return user_.forget_user();
}

Result<bool> Teardown::repair_until_live(std::string_view spared) {
    bool is_any_left = false;
    auto reader = TRY(DirectoryReader::open(user_.directory()));
    while (const auto id = TRY(next_login_id(reader))) {
        if (*id == spared) continue;
        if (is_live(user_, *id).value_or(false)) return true;
        Result<> repaired = repair(*id);
        is_any_left = is_any_left || !repaired;
        journal_.tolerate(std::move(repaired));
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

} // namespace gatehouse::pam_systemd
