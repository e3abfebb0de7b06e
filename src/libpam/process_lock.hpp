// The one lock over what handles share: loaded modules and the caches.
#pragma once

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

/// The process's one T. It is never destroyed, because another thread may be in a transaction during exit.
template <typename T>
T& shared_by_process(const ProcessLock& /*held*/) {
    static T* instance = nullptr;
    if (instance == nullptr) instance = new T();
    return *instance;
}

} // namespace gatehouse
