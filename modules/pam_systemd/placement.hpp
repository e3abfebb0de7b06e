// Putting the login process into its control groups, with their controllers and limits.
#pragma once

#include "pam_systemd/hierarchies.hpp"
#include "pam_systemd/journal.hpp"
#include "pam_systemd/records.hpp"

namespace gatehouse::pam_systemd {

class Placement {
public:
    /// Changes nothing. A missing controller is noted, but an error if a limit needs it.
    static Result<Placement> plan(const Settings& settings, const std::string& user, Journal& journal);

    [[nodiscard]] std::vector<Branch> branches() const;
    Result<> enter(const LoginRecord& login) const;

private:
    struct Stop {
        Hierarchy hierarchy;
        Branch branch;
        std::vector<std::string> controllers;
    };

    Result<Stop*> stop_in(const Hierarchy& hierarchy, Role role);
    Result<bool> add_controller(const Hierarchies& hierarchies, const std::string& name);
    Result<> add_reset(const Hierarchies& hierarchies, const std::string& name);
    Result<> set_up_controller(const Stop& stop, const std::string& name) const;

    std::string user_;
    Limits limits_;
    std::vector<Stop> stops_;
    std::vector<Cgroup> resets_;
};

} // namespace gatehouse::pam_systemd
