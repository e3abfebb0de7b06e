// Repeating a transaction with each fault in turn.
#include "faults.hpp"

#include <dlfcn.h>
#include <execinfo.h>
#include <grp.h>
#include <pwd.h>
#include <sys/fsuid.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>

// NOLINTBEGIN(concurrency-mt-unsafe): the only other thread is joined before any of this goes on
namespace gatehouse::test_kit {
namespace {

void prepare(const Scenario& scenario) {
    if (scenario.reset) scenario.reset();
}

// Fills the caches of libc and of the library, so that they do not look like leaks.
void warm_up(const Scenario& scenario) {
    backtrace(trial().frames.data(), 1);
    if (scenario.warm_up == "nothing") return;
    gid_t group = 0;
    int count = 1;
    if (getpwuid(0) == nullptr || getgrgid(0) == nullptr) std::abort();
    getgrouplist("root", 0, &group, &count);
    // This reaches the later name services. The loader ends a process that has no memory for their thread-local data.
    std::ignore = getpwnam("gatehouse-no-such-user");
    std::ignore = getgrnam("gatehouse-no-such-group");
    start_and_end(scenario);
    prepare(scenario);
    if (scenario.warm_up == "transaction") run_cancellable_transaction(scenario);
}

std::array<long, 4> identity() {
    return {geteuid(), getegid(), setfsuid(static_cast<uid_t>(-1)), setfsgid(static_cast<gid_t>(-1))};
}

// A cache grows once; a leak grows each time that the same fault strikes.
bool grows_again_and_again(const Scenario& scenario) {
    for (int round = 0; round < 3; ++round) {
        prepare(scenario);
        trial().events = 0;
        const long before = live_allocations();
        run_in_faulty_host(scenario);
        if (live_allocations() <= before) return false;
    }
    return true;
}

void run_in_child(const Scenario& scenario, int clean_status) {
    const long descriptors = open_descriptors();
    const auto original_identity = identity();
    const long allocations = live_allocations();
    const int status = run_in_faulty_host(scenario);
    const bool has_grown = live_allocations() > allocations;

    if (status == PAM_SUCCESS && identity() != original_identity) trial().problem = "succeeded with another identity";
    if (has_grown && scenario.warm_up != "nothing" && grows_again_and_again(scenario))
        trial().problem = "memory leaked";
    if (open_descriptors() > descriptors) trial().problem = "a descriptor leaked";
    if (trial().target != 0) {
        if (status == PAM_SUCCESS && clean_status != PAM_SUCCESS) trial().problem = "granted";
        if (scenario.recovers && run_transaction(scenario) != clean_status) trial().problem = "did not recover";
    }
    trial().status = status;
}

std::string site_of_fault() {
    std::string site = trial().site.data();
    Dl_info kit{};
    dladdr(reinterpret_cast<void*>(&site_of_fault), &kit);
    for (void* frame : trial().frames) {
        Dl_info found{};
        if (frame == nullptr || dladdr(frame, &found) == 0 || found.dli_fbase == kit.dli_fbase) continue;
        site += std::string(basename(found.dli_fname)) + ":";
        site += found.dli_sname != nullptr
                    ? found.dli_sname
                    : std::to_string(static_cast<char*>(frame) - static_cast<char*>(found.dli_fbase));
        site += ' ';
    }
    return site;
}

// Returns the problem, if there was one.
std::string run_trial(const Scenario& scenario, Fault kind, long target, int clean_status) {
    prepare(scenario);
    new (&trial()) Trial{.kind = kind, .target = target};
    sem_init(&trial().has_listener, 1, 0);
    const bool is_filtered = kind == Fault::system_call || kind == Fault::interruption;
    const pid_t child = fork();
    if (child == 0) {
        if (is_filtered) surrender_system_calls();
        run_in_child(scenario, clean_status);
        _exit(0);
    }
    const bool has_ended = supervise(child, is_filtered);
    if (!has_ended) kill(child, SIGKILL);
    int ending = 0;
    waitpid(child, &ending, 0);
    trial().is_armed = false;
    if (!has_ended) return "hung";
    if (WIFSIGNALED(ending)) return std::string("crashed with SIG") + sigabbrev_np(WTERMSIG(ending));
    if (ending != 0) return "exited with " + std::to_string(WEXITSTATUS(ending));
    return trial().problem != nullptr ? trial().problem : "";
}

} // namespace

SweepReport sweep_scenario(const Scenario& scenario, Fault kind, long only, long stride, const OnProblem& on_problem) {
    warm_up(scenario);
    SweepReport report;
    int clean_status = -1;
    for (long target = 0;; target = std::max(target == 0 ? 1 : target + stride, only)) {
        const std::string problem = run_trial(scenario, kind, target, clean_status);
        if (!problem.empty()) on_problem(target, problem, site_of_fault());
        if (target == 0) clean_status = trial().status;
        if (target == 0) continue;
        if (!trial().has_struck) break;
        ++report.trials;
        if (trial().status != clean_status) ++report.changed;
        if (target == only) break;
    }
    report.clean_status = status_from_int(clean_status).value_or(Status::abort);
    return report;
}

SweepReport sweep(const TemporaryPolicy& policy, const Transaction& transaction, Fault fault,
                  std::function<void()> reset) {
    Scenario scenario = scenario_for(policy, transaction);
    scenario.reset = std::move(reset);
    Problems problems;
    SweepReport report =
        sweep_scenario(scenario, fault, 0, 1, [&](long number, const std::string& problem, const std::string& site) {
            problems.push_back(concat("trial ", number, ": ", problem, site.empty() ? "" : " at ", site));
        });
    report.problems = std::move(problems);
    return report;
}

} // namespace gatehouse::test_kit
// NOLINTEND(concurrency-mt-unsafe)
