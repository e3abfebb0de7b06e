#include "process_lock.hpp"

#include <pthread.h>

namespace gatehouse {
namespace {

pthread_mutex_t process_mutex = PTHREAD_MUTEX_INITIALIZER;
// Recursive, since a module's constructor may start a transaction.
pthread_mutex_t loader_mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

void lock_process() {
    pthread_mutex_lock(&process_mutex);
}
void unlock_process() {
    pthread_mutex_unlock(&process_mutex);
}

void unlock_in_child() {
    loader_mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    unlock_process();
}

__attribute__((constructor)) void hold_lock_across_forks() {
    pthread_atfork(lock_process, unlock_process, unlock_in_child);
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

LoaderLock::Turn::Turn() {
    pthread_mutex_lock(&loader_mutex);
}

LoaderLock::Turn::~Turn() {
    pthread_mutex_unlock(&loader_mutex);
}

} // namespace gatehouse
