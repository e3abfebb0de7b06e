#include "libpam/process_lock.hpp"

#include "os/fork_gate.hpp"

#include <pthread.h>

namespace gatehouse {
namespace {

pthread_mutex_t process_mutex = PTHREAD_MUTEX_INITIALIZER;

void lock_process() {
    pthread_mutex_lock(&process_mutex);
}
void unlock_process() {
    pthread_mutex_unlock(&process_mutex);
}

__attribute__((constructor)) void hold_lock_across_forks() {
    pthread_atfork(lock_process, unlock_process, unlock_process);
    // The later handler runs first, so a fork waits for a module to load without holding the lock.
    install_fork_gate();
}

} // namespace

ProcessLock::ProcessLock() {
    lock_process();
}

ProcessLock::~ProcessLock() {
    unlock_process();
}

} // namespace gatehouse
