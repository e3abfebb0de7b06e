// Which cgroup hierarchies the host has, and putting the login process into its groups there, with their controllers
// and limits.
#pragma once

#include "state.hpp"

namespace gatehouse::sessions {

struct Hierarchy {
    Cgroup mount;
    Cgroup base; ///< The mount, or the delegated subtree. It holds the group "user".
    dev_t device = 0;
    bool is_v2 = false;
    /// What marks its line in /proc/PID/cgroup, such as "cpu" or "name=systemd". Empty for v2.
    std::string label;

    [[nodiscard]] Cgroup group_of_user(std::string_view name) const;
    /// Nothing if the process is in a part that the mount does not show.
    [[nodiscard]] Result<std::optional<Cgroup>> group_of_this_process() const;
};

class Hierarchies {
public:
    /// `root` is the value of cgroup-root=: empty, a path within the hierarchies, or a group's directory.
    static Result<Hierarchies> find(const std::string& root);

    /// The one that says which processes belong to a session.
    [[nodiscard]] const Hierarchy& tracking() const { return tracking_; }
    /// One that can stop processes, where the tracking one cannot.
    [[nodiscard]] std::optional<Hierarchy> freezer() const;
    /// Nothing if the host lacks the controller, or its hierarchy lacks the delegated subtree.
    [[nodiscard]] Result<std::optional<Hierarchy>> with_controller(const std::string& name) const;

private:
    [[nodiscard]] std::optional<Hierarchy> beside(std::string_view directory, std::string_view label) const;

    Hierarchy tracking_;
    std::string subtree_;
};

/// The name, after an underscore if a file of the kernel's could have it. No two names give the same.
std::string group_name_for(std::string_view user);

/// The path on the line of /proc/PID/cgroup that has the label.
std::optional<std::string_view> path_in_membership(std::string_view membership, std::string_view label);

class Placement {
public:
    /// Changes nothing. A missing controller is noted, but an error if a limit needs it.
    static Result<Placement> plan(const LoginOptions& options, const std::string& user, Report& report);

    [[nodiscard]] std::vector<Branch> branches() const;
    Result<> enter(const LoginRecord& login) const;

private:
    /// One hierarchy that the process joins.
    struct Target {
        Hierarchy hierarchy;
        Branch branch;
        std::vector<std::string> controllers;
    };

    Result<Target*> target_in(const Hierarchy& hierarchy, Role role);
    Result<bool> add_controller(const Hierarchies& hierarchies, const std::string& name);
    Result<> add_reset(const Hierarchies& hierarchies, const std::string& name);
    Result<> set_up_controller(const Target& stop, const std::string& name) const;

    std::string user_;
    Limits limits_;
    std::vector<Target> targets_;
    std::vector<Cgroup> resets_;
};

} // namespace gatehouse::sessions
