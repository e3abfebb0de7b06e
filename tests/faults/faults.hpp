// What the parts of pam_faults share. sweep.cpp says what the program does.
#pragma once

#include <security/pam_appl.h>

#include <semaphore.h>
#include <sys/types.h>

#include <array>
#include <atomic>
#include <string>
#include <vector>

namespace faults {

enum class Kind : std::uint8_t {
    allocation,     // The Nth allocation fails.
    exhaustion,     // It and all after it fail.
    system_call,    // The Nth system call fails.
    interruption,   // The Nth system call that a signal can interrupt gives EINTR.
    conversation,   // Each message in turn gets each kind of bad reply.
    cancellation,   // The thread is cancelled at the Nth allocation; the conversation is a cancellation point.
    descriptors,    // Only N - 1 descriptors are free.
    closed_streams, // The standard descriptors whose bits are set in N are closed.
    signals,        // A timer signal without SA_RESTART comes every N * 100 microseconds.
};

struct Scenario {
    std::string service;
    std::string user;
    std::vector<std::pair<int, std::string>> items;
    std::vector<std::string> answers;
    std::vector<int (*)(pam_handle_t*, int)> operations;
    std::string reset;     // A shell command that undoes a transaction.
    std::string touch;     // A file whose times change before each transaction.
    std::string warm_up;   // Before forking: "transaction", "start" or "nothing".
    bool recovers = false; // After a fault, the next transaction must give the clean result.
};

// In memory that the sweeping process shares with its child, and the child with its own.
struct Trial {
    Kind kind = Kind::allocation;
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
    bool strikes(Kind event);
};

Trial& trial();

// allocator.cpp
long live_allocations();

// transaction.cpp. Stops at the first operation that fails, as an application does.
int run_transaction(const Scenario& scenario);
int run_cancellable_transaction(const Scenario& scenario);
void start_and_end(const Scenario& scenario);

// host.cpp. Runs a transaction with the trial's fault.
int run_in_faulty_host(const Scenario& scenario);
long open_descriptors();

// system_calls.cpp
void surrender_system_calls();
// Waits for the child to end, and returns false if it does not in time.
bool supervise(pid_t child, bool answers_system_calls);

} // namespace faults
