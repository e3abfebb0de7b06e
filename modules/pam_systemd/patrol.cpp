#include "pam_systemd/patrol.hpp"

#include "base/strings.hpp"
#include "pam_systemd/liveness.hpp"
#include "pam_systemd/teardown.hpp"

namespace gatehouse::pam_systemd {
namespace {

struct Suspect {
    uid_t uid = 0;
    std::vector<std::string> ids;
};

// Looks without taking any user's lock. Patrols that overlap may lose each other's place, which costs only a repeat.
class Round {
public:
    Round(off64_t user_position, off64_t login_position) : user_at(user_position), login_at(login_position) {}

    Result<> walk() {
        const bool starts_midway = user_at != 0 || login_at != 0;
        TRY(walk_to_end());
        return starts_midway ? walk_to_end() : Result<>();
    }

    off64_t user_at;
    off64_t login_at;
    std::vector<Suspect> suspects;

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
        Suspect suspect{files.uid()};
        bool has_logins = login_at != 0;
        auto logins = TRY(DirectoryReader::open(files.directory(), login_at));
        for (; steps_left_ > 0; --steps_left_) {
            const auto id = TRY(next_login_id(logins));
            if (!id) break;
            has_logins = true;
            login_at = logins.position();
            if (!is_live(files, *id).value_or(false)) suspect.ids.push_back(*id);
        }
        const bool is_idle = !has_logins && !files.user().and_then(has_processes).value_or(false);
        if (is_idle || !suspect.ids.empty()) suspects.push_back(std::move(suspect));
        return steps_left_ > 0;
    }

    int steps_left_ = patrol_length;
};

Result<std::vector<Suspect>> find_suspects() {
    const SharedNumber user_at = TRY(SharedNumber::open("patrol", 0));
    const SharedNumber login_at = TRY(SharedNumber::open("patrol", 1));
    Round round(static_cast<off64_t>(user_at.value().load()), static_cast<off64_t>(login_at.value().load()));
    TRY(round.walk());
    user_at.value() = static_cast<std::uint64_t>(round.user_at);
    login_at.value() = static_cast<std::uint64_t>(round.login_at);
    return std::move(round.suspects);
}

Result<> repair_user(const LockedUser& user, const std::vector<std::string>& ids, Patience patience, Journal& journal) {
    const bool had_record = !TRY(user.user()).names.empty();
    Teardown teardown(user, patience, journal);
    Result<> repaired;
    for (const std::string& id : ids)
        if (auto result = teardown.repair(id); repaired) repaired = std::move(result);
    TRY(std::move(repaired));
    TRY(teardown.settle());
    if (had_record && TRY(user.user()).names.empty())
        journal.repairs.push_back(concat("removed the groups and runtime directory of uid ", user.uid()));
    return {};
}

// One who holds the lock is at work on this user already. A user whose processes cannot be killed delays one login.
Result<> repair_in_passing(const Suspect& suspect, Patience patience, Journal& journal) {
    auto locked = LockedUser::lock(suspect.uid, Patience::zero());
    if (!locked && locked.error().code == ETIMEDOUT) return {};
    const LockedUser user = TRY(std::move(locked));
    Result<> repaired = repair_user(user, suspect.ids, user.is_stuck() ? Patience::zero() : patience, journal);
    journal.tolerate(user.mark_stuck(!repaired));
    return repaired;
}

} // namespace

void patrol(Journal& journal) {
    const Deadline deadline(std::chrono::seconds(2));
    journal.tolerate(find_suspects().map([&](const std::vector<Suspect>& suspects) {
        for (const Suspect& suspect : suspects) journal.tolerate(repair_in_passing(suspect, deadline.left(), journal));
    }));
}

Result<> sweep(Patience patience, Journal& journal) {
    const auto sweep_user = [&](uid_t uid) -> Result<> {
        const LockedUser user = TRY(LockedUser::lock(uid, patience));
        return repair_user(user, TRY(user.login_ids()), patience, journal);
    };
    const auto uids = TRY(users_with_state());
    for (const uid_t uid : uids) journal.tolerate(sweep_user(uid));
    return {};
}

} // namespace gatehouse::pam_systemd
