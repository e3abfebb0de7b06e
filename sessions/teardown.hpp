// Ending one user's logins, removing what the user no longer needs, and finding and repairing what killed logins have
// left behind.
//
// A record goes only after what it describes, so that another process can take over from any point.
#pragma once

#include "state.hpp"

namespace gatehouse::sessions {

class Teardown {
public:
    Teardown(const LockedUser& user, Duration time_limit, Report& report)
        : user_(user), deadline_(time_limit), report_(report) {}

    /// Ends the login by `kill`, after taking the calling process out of its groups. It may have ended already.
    Result<> close(const std::string& id, KillPolicy kill);
    /// Ends it as its own logout would have, unless it is live.
    Result<> repair(const std::string& id);
    /// Kills its processes, and does the rest as its own logout would have.
    Result<> terminate(const std::string& id);
    Result<> terminate_user();

    /// Repairs logins until it meets a live one. With none, and no process left, removes all that the user had.
    Result<> clean_up();

private:
    Result<> end(LoginRecord login);
    Result<> empty_session(const LoginRecord& login);
    Result<> kill_user(const std::vector<Branch>& own_branches);
    Result<> remove_user(const UserRecord& record);
    /// Whether there is a live login other than `spared`. Those met on the way are repaired.
    Result<bool> repair_until_live(std::string_view spared = {});
    [[nodiscard]] Result<bool> has_other_session(const std::string& id) const;

    const LockedUser& user_;
    Deadline deadline_;
    Report& report_;
};

/// A small part of sweep(), going on from where the last one stopped. It waits for no lock, and only briefly for
/// anything else.
void partial_sweep(Report& report);

} // namespace gatehouse::sessions
