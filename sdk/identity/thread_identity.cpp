#include <gatehouse/thread_identity.hpp>

#include <sys/fsuid.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace gatehouse {

// setfsuid and setfsgid never report failure; given an invalid id they change nothing and return the current one.

uid_t thread_file_uid() {
    return static_cast<uid_t>(setfsuid(static_cast<uid_t>(-1)));
}

gid_t thread_file_gid() {
    return static_cast<gid_t>(setfsgid(static_cast<gid_t>(-1)));
}

bool set_thread_file_uid(uid_t uid) {
    setfsuid(uid);
    return thread_file_uid() == uid;
}

bool set_thread_file_gid(gid_t gid) {
    setfsgid(gid);
    return thread_file_gid() == gid;
}

bool set_thread_groups(std::span<const gid_t> groups) {
#ifdef SYS_setgroups32
    return syscall(SYS_setgroups32, groups.size(), groups.data()) == 0;
#else
    return syscall(SYS_setgroups, groups.size(), groups.data()) == 0;
#endif
}

bool set_thread_real_uid(uid_t uid) {
#ifdef SYS_setresuid32
    constexpr long call = SYS_setresuid32;
#else
    constexpr long call = SYS_setresuid;
#endif
    return getuid() == uid || (syscall(call, uid, -1, -1) == 0 && getuid() == uid);
}

bool set_thread_real_gid(gid_t gid) {
#ifdef SYS_setresgid32
    constexpr long call = SYS_setresgid32;
#else
    constexpr long call = SYS_setresgid;
#endif
    return getgid() == gid || (syscall(call, gid, -1, -1) == 0 && getgid() == gid);
}

} // namespace gatehouse
