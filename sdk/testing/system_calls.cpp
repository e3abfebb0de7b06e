// Fails a child's system calls from outside: a seccomp filter makes it ask before each one.
#include "faults.hpp"

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <stdexcept>

namespace gatehouse::test_kit {
namespace {

constexpr int time_limit_in_milliseconds = 60'000;

// These do not fail, or (close) have had their effect when they do. Memory is the allocator's to refuse.
constexpr std::array infallible{
    SYS_exit,    SYS_exit_group, SYS_rt_sigreturn, SYS_rt_sigprocmask, SYS_rt_sigaction,   SYS_futex,
    SYS_getpid,  SYS_gettid,     SYS_getppid,      SYS_getuid,         SYS_geteuid,        SYS_getgid,
    SYS_getegid, SYS_getresuid,  SYS_getresgid,    SYS_umask,          SYS_close,          SYS_munmap,
    SYS_brk,     SYS_madvise,    SYS_tgkill,       SYS_uname,          SYS_set_robust_list};
constexpr std::array interruptible{SYS_read,   SYS_write,   SYS_pread64,  SYS_pwrite64, SYS_openat,
                                   SYS_flock,  SYS_wait4,   SYS_waitid,   SYS_ppoll,    SYS_connect,
                                   SYS_sendto, SYS_sendmsg, SYS_recvfrom, SYS_recvmsg,  SYS_clock_nanosleep,
#ifdef SYS_poll
                                   SYS_poll
#endif
};

class Referee {
public:
    explicit Referee(pid_t child) : child_(child) {}

    void answer(int listener) {
        seccomp_notif call{};
        if (ioctl(listener, SECCOMP_IOCTL_NOTIF_RECV, &call) != 0) return;
        seccomp_notif_resp response{.id = call.id, .flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE};
        if (const int error = is_ours(call) ? error_for(call.data.nr) : 0) {
            describe(call);
            response = {.id = call.id, .error = -error};
        }
        ioctl(listener, SECCOMP_IOCTL_NOTIF_SEND, &response);
    }

private:
    // A forked child runs the module's code until it executes another program.
    bool is_ours(const seccomp_notif& call) {
        const bool is_main = static_cast<pid_t>(call.pid) == child_;
        const bool counts = is_main || !has_executed_;
        if (is_main && (call.data.nr == SYS_clone || call.data.nr == SYS_clone3)) has_executed_ = false;
        if (call.data.nr == SYS_execve || call.data.nr == SYS_execveat) has_executed_ = true;
        return counts;
    }

    static int error_for(int number) {
        if (trial().strikes(Fault::system_call)) return EIO;
        return std::ranges::count(interruptible, number) > 0 && trial().strikes(Fault::interruption) ? EINTR : 0;
    }

    static void describe(const seccomp_notif& call) {
        std::array<char, 128> path{};
        if (call.data.nr == SYS_openat || call.data.nr == SYS_newfstatat) {
            const iovec local{path.data(), path.size() - 1};
            const iovec remote{reinterpret_cast<void*>(call.data.args[1]), path.size() - 1}; // NOLINT(*-int-to-ptr)
            process_vm_readv(static_cast<pid_t>(call.pid), &local, 1, &remote, 1, 0);
        }
        (void)std::snprintf(trial().site.data(), trial().site.size(), "system call %d %s", call.data.nr, path.data());
    }

    pid_t child_;
    bool has_executed_ = false;
};

} // namespace

void surrender_system_calls() {
    std::vector<sock_filter> filter{BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr))};
    for (const int number : infallible) {
        filter.push_back(BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, static_cast<unsigned>(number), 0, 1));
        filter.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW));
    }
    filter.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_USER_NOTIF));
    const sock_fprog program{static_cast<unsigned short>(filter.size()), filter.data()};
    const auto install = [&] {
        return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER, &program);
    };
    long listener = install();
    // Without root, a filter needs this promise. With root it is not made, so that setuid helpers work.
    if (listener < 0 && prctl(PR_SET_NO_NEW_PRIVS, 1UL, 0UL, 0UL, 0UL) == 0) listener = install();
    trial().listener = static_cast<int>(listener);
    sem_post(&trial().has_listener);
    // Once any call is answered the parent has its copy. Ours would keep a helper that outlives us waiting for ever.
    sched_yield();
    close(trial().listener);
}

bool supervise(pid_t child, bool answers_system_calls) {
    std::array<pollfd, 2> watched{{{static_cast<int>(syscall(SYS_pidfd_open, child, 0)), POLLIN}, {-1, POLLIN}}};
    auto& [ending, calls] = watched;
    if (answers_system_calls) {
        sem_wait(&trial().has_listener);
        calls.fd = static_cast<int>(syscall(SYS_pidfd_getfd, ending.fd, trial().listener, 0));
        if (calls.fd < 0) {
            kill(child, SIGKILL);
            close(ending.fd);
            throw std::runtime_error("failing system calls needs seccomp notifications and pidfd_getfd (Linux 5.6)");
        }
    }
    Referee referee(child);
    while (poll(watched.data(), watched.size(), time_limit_in_milliseconds) > 0 && ending.revents == 0)
        if (calls.revents == POLLIN) referee.answer(calls.fd);
    close(ending.fd);
    close(calls.fd);
    return ending.revents != 0;
}

} // namespace gatehouse::test_kit
