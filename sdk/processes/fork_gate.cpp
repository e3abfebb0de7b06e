#include <gatehouse/fork_gate.hpp>

#include <gatehouse/deadline.hpp>
#include <gatehouse/scope_exit.hpp>

#include <unistd.h>

#include <atomic>

namespace gatehouse {
namespace {

// A fork holds it, so that no holder comes after the last has gone.
pthread_mutex_t fork_gate = PTHREAD_MUTEX_INITIALIZER;
std::atomic<unsigned> holders_of_forks = 0;

void close_gate() {
    const NoCancellation held;
    pthread_mutex_lock(&fork_gate);
    Deadline deadline(std::chrono::seconds(2));
    while (holders_of_forks > 0 && deadline.pause()) {
    }
}

void open_gate() {
    pthread_mutex_unlock(&fork_gate);
}

void open_gate_in_child() {
    holders_of_forks = 0;
    open_gate();
}

} // namespace

void install_fork_gate() {
    // Not pthread_once, which a child runs again if it was forked meanwhile: it would then close the gate twice.
    static std::atomic<bool> is_installed = false;
    if (!is_installed.exchange(true) && pthread_atfork(close_gate, open_gate, open_gate_in_child) != 0)
        is_installed = false;
}

ForksHeld::ForksHeld() : process_(getpid()) {
    install_fork_gate();
    pthread_mutex_lock(&fork_gate);
    ++holders_of_forks;
    open_gate();
}

ForksHeld::~ForksHeld() {
    if (getpid() == process_) --holders_of_forks;
}

} // namespace gatehouse
