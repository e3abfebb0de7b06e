// What the parts of the test kit share.
#pragma once

#include <gatehouse/testing.hpp>

#include <security/pam_appl.h>

#include <semaphore.h>
#include <sys/types.h>

#include <array>
#include <atomic>
#include <string>
#include <vector>

namespace gatehouse::test_kit {

struct Scenario {
    Transaction transaction;
    std::string service;
    std::string policy_directory;        // Empty for the system's.
    std::function<void()> reset;         // Undoes a transaction.
    std::string warm_up = "transaction"; // Before forking: "transaction", "start" or "nothing".
    bool recovers = false;               // After a fault, the next transaction must give the clean result.
};

// In memory that the sweeping process shares with its child, and the child with its own.
struct Trial {
    Fault kind = Fault::allocation;
    long target = 0; // Which event fails; 0 for none.
    std::atomic<bool> is_armed = false;
    std::atomic<long> events = 0;
    std::atomic<bool> has_struck = false;
    std::array<char, 512> site{};
    std::array<void*, 16> frames{};

    int status = -1;
    const char* problem = nullptr;

    sem_t has_listener{};
    int listener = -1;

    // Counts an event, and says whether it is to fail.
    bool strikes(Fault event);
};

Trial& trial();

// allocator.cpp
long live_allocations();

// transaction.cpp
Scenario scenario_for(const TemporaryPolicy& policy, const Transaction& transaction);
// Filling a report allocates, so a sweep gives none.
int run_transaction(const Scenario& scenario, Report* report = nullptr);
int run_cancellable_transaction(const Scenario& scenario);
void start_and_end(const Scenario& scenario);

// host.cpp. Runs a transaction with the trial's fault.
int run_in_faulty_host(const Scenario& scenario);
long open_descriptors();

// sweep.cpp. It runs every `stride`th trial, or `only` the one if that is not 0.
using OnProblem = std::function<void(long trial, const std::string& problem, const std::string& site)>;
SweepReport sweep_scenario(const Scenario& scenario, Fault kind, long only, long stride, const OnProblem& on_problem);

// system_calls.cpp
void surrender_system_calls();
// Waits for the child to end, and returns false if it does not in time.
bool supervise(pid_t child, bool answers_system_calls);

} // namespace gatehouse::test_kit
