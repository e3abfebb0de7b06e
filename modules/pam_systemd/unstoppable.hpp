// Defends against the user who runs a setuid program, such as su, stopping it while it holds another user's lock.
#pragma once

#include "base/scope_exit.hpp"
#include "os/thread_identity.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdlib>

namespace gatehouse::pam_systemd {

/// While it lives, neither that user's signals nor the terminal's stop the calling thread, and nothing cancels it.
class Unstoppable {
public:
    Unstoppable() : is_changed_(caller_ != 0 && geteuid() == 0 && set_thread_real_uid(0)) {
        sigset_t stops;
        sigemptyset(&stops);
        for (const int signal : {SIGTSTP, SIGTTIN, SIGTTOU}) sigaddset(&stops, signal);
        pthread_sigmask(SIG_BLOCK, &stops, &previous_mask_);
    }
    Unstoppable(const Unstoppable&) = delete;
    Unstoppable& operator=(const Unstoppable&) = delete;
    ~Unstoppable() {
        // To go on would be to tell the host that root had started it.
        if (is_changed_ && !set_thread_real_uid(caller_)) _exit(EXIT_FAILURE);
        pthread_sigmask(SIG_SETMASK, &previous_mask_, nullptr);
    }

private:
    NoCancellation no_cancellation_;
    uid_t caller_ = getuid();
    bool is_changed_;
    sigset_t previous_mask_{};
};

} // namespace gatehouse::pam_systemd
