// The locks over what handles share: loaded modules and the caches.
#pragma once

#include <gatehouse/fork_gate.hpp>
#include <gatehouse/scope_exit.hpp>

namespace gatehouse {

/// Hold it only to look up or store: never across a file access or a call into a module. A fork waits for it, so
/// the child finds it free.
class ProcessLock {
public:
    ProcessLock();
    ProcessLock(const ProcessLock&) = delete;
    ProcessLock& operator=(const ProcessLock&) = delete;
    ~ProcessLock();
};

/// Held while modules are loaded or unloaded, so that no thread opens one that another is about to close. It comes
/// before the ProcessLock, and holds forks back.
class LoaderLock {
    struct Turn {
        Turn();
        Turn(const Turn&) = delete;
        Turn& operator=(const Turn&) = delete;
        ~Turn();
    };

    NoCancellation no_cancellation_;
    Turn turn_;
    ForksHeld forks_held_;
};

/// The process's one T. It is never destroyed, because another thread may be in a transaction during exit.
template <typename T>
T& shared_by_process(const ProcessLock& /*held*/) {
    static T* instance = nullptr;
    if (instance == nullptr) instance = new T();
    return *instance;
}

} // namespace gatehouse
