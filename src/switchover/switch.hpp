// Switching a host to Gatehouse and back, so that people can log in wherever it is interrupted.
//
// During a trial the loader reaches our library through a link in /run. A watchdog removes that link at the deadline,
// and so does a reboot.
#pragma once

#include "base/fd.hpp"
#include "switchover/copy.hpp"

#include <chrono>

namespace gatehouse::switchover {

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
