// Switching a host to Gatehouse and back, so that people can log in wherever it is interrupted.
//
// A switch is one file in ld.so.conf.d. It takes effect when ldconfig renames its new cache into place, and no file of
// Linux-PAM's is touched. If the directory that it names is gone, the loader falls back on Linux-PAM by itself.
//
// During a trial the loader reaches our library through a link in /run. A watchdog removes that link at the deadline,
// and so does a reboot.
#pragma once

#include <gatehouse/fd.hpp>
#include <gatehouse/result.hpp>

#include <chrono>
#include <set>
#include <string>
#include <vector>

namespace gatehouse::switchover {

/// The path without links. Nothing if there is no such file.
std::optional<std::string> real_path(const std::string& path);

/// The copy of Gatehouse that this program belongs to.
struct Copy {
    std::string program;
    std::string library_directory;

    static Result<Copy> of_this_program();

    [[nodiscard]] std::string library() const { return concat(library_directory, "/libpam.so.0"); }
    [[nodiscard]] std::string module_directory() const { return concat(library_directory, "/security"); }
    /// Setuid programs will run these files: only root may be able to change them, and everyone must reach them.
    [[nodiscard]] Result<> require_fit_for_logins() const;
};

/// The names of other processes that have a libpam mapped which is not `library`. Only root sees them all.
std::set<std::string> programs_on_another_library(const std::string& library);

/// The first word is an absolute path.
using CommandLine = std::vector<std::string>;

struct Finished {
    bool succeeded = false;
    std::string output; ///< Both streams.
};

/// With an empty environment and no input.
Result<Finished> run_to_end(const CommandLine& command);

/// The libpam.so.0, without links, that a program started now would get. Nothing if it would find none.
Result<std::optional<std::string>> library_in_use(const Copy& copy);

enum class State : std::uint8_t {
    disabled,
    on_trial,
    enabled,
    system_library, ///< Installed in the standard layout, so there is nothing to switch.
    other_copy,     ///< A Gatehouse under another prefix is enabled.
    unfinished,     ///< Setting and cache disagree: an interrupted switch, or a trial ended by a reboot.
};

struct Situation {
    State state = State::disabled;
    std::optional<std::string> library;
    std::chrono::seconds trial_left{};
};

Result<Situation> find_situation(const Copy& copy);

/// The right to change the host, which one process has at a time.
class Switch {
public:
    static Result<Switch> acquire(Copy copy);

    /// Also confirms a trial.
    Result<> enable();
    Result<> begin_trial(std::chrono::seconds length);
    Result<> disable();

private:
    Switch(Copy copy, Fd lock) : copy_(std::move(copy)), lock_(std::move(lock)) {}

    Result<> lead_loader_to(const std::string& directory);
    Result<> start_watchdog();

    Copy copy_;
    Fd lock_;
};

/// Returns once the trial has been confirmed or ended; at its deadline, ends it.
Result<> watch_trial(const Copy& copy);

} // namespace gatehouse::switchover
