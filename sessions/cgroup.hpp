// One control group, of either version: reading it, filling it, emptying it and removing it.
//
// Emptying defends against a process that forks faster than it can be listed, against a pid that is reused between the
// list and the signal, and against killing the caller.
#pragma once

#include <gatehouse/deadline.hpp>
#include <gatehouse/result.hpp>

#include <sys/types.h>

#include <vector>

namespace gatehouse::sessions {

/// It need not exist: an absent group is an empty one.
class Cgroup {
public:
    Cgroup() = default;
    explicit Cgroup(std::string directory) : path_(std::move(directory)) {}
    bool operator==(const Cgroup&) const = default;

    [[nodiscard]] const std::string& path() const { return path_; }
    [[nodiscard]] Cgroup child(std::string_view name) const { return Cgroup(concat(path_, '/', name)); }
    [[nodiscard]] Cgroup parent() const { return Cgroup(path_.substr(0, path_.rfind('/'))); }
    [[nodiscard]] bool is_within(const Cgroup& other) const;

    [[nodiscard]] bool has(std::string_view file) const;
    [[nodiscard]] bool exists() const { return has("cgroup.procs"); }
    [[nodiscard]] bool is_v2() const { return has("cgroup.controllers"); }
    /// Without the last line end. Empty if the file is absent.
    [[nodiscard]] Result<std::string> read(std::string_view file) const;
    Result<> write(std::string_view file, std::string_view value) const;
    /// Whether the file has this word, such as a controller's name.
    [[nodiscard]] Result<bool> lists(std::string_view file, std::string_view word) const;

    /// Its parent must exist; it may.
    Result<> make() const;
    /// With the groups beneath it. False if a process is in the way.
    [[nodiscard]] Result<bool> remove() const;
    /// Only if it has neither processes nor children.
    void remove_if_unused() const;

    /// In it and beneath it, sorted. Those of other PID namespaces are left out.
    [[nodiscard]] Result<std::vector<pid_t>> processes() const;
    [[nodiscard]] Result<bool> is_populated() const;
    [[nodiscard]] Result<bool> holds_this_process() const;
    Result<> attach(pid_t process) const { return write("cgroup.procs", concat(process)); }
    Result<> attach_this_process() const { return attach(0); }

private:
    /// Children come before their parents.
    [[nodiscard]] Result<std::vector<Cgroup>> subtree() const;

    std::string path_;
};

// `freezer` is a group with the same processes that can stop them, which may be `group` itself.
// Running out of time is the error ETIMEDOUT.

/// It is an error, and nothing is killed, if the caller is in either.
Result<> kill_and_remove(const Cgroup& group, const Cgroup& freezer, Duration time_limit);

/// Makes `destination` if a process needs it.
Result<> migrate_and_remove(const Cgroup& group, const Cgroup& freezer, const Cgroup& destination, Duration time_limit);

/// Undoes a freeze that a killed process left behind.
void thaw(const Cgroup& group);

} // namespace gatehouse::sessions
