#include <gatehouse/privilege_drop.hpp>

#include <gatehouse/thread_identity.hpp>

#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>

namespace gatehouse {

bool can_act_as(const Account& account) {
    return geteuid() == 0 || thread_file_uid() == account.uid;
}

namespace detail {
namespace {

// Giving up uid 0 normally takes these away, but not under SECBIT_NO_SETUID_FIXUP, nor from a service that never had
// it.
bool may_override_file_permissions() {
    __user_cap_header_struct header{.version = _LINUX_CAPABILITY_VERSION_3, .pid = 0};
    std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> sets{};
    if (syscall(SYS_capget, &header, sets.data()) != 0) return true;
    constexpr unsigned overriding = 1U << unsigned{CAP_DAC_OVERRIDE} | 1U << unsigned{CAP_DAC_READ_SEARCH};
    return (sets[0].effective & overriding) != 0;
}

} // namespace

Result<> PrivilegeDrop::remember() {
    const int room = getgroups(0, nullptr);
    if (room < 0) return fail_errno("cannot list the caller's groups");
    groups_.resize(static_cast<std::size_t>(room));
    if (getgroups(room, groups_.data()) != room) return fail("the caller's groups changed while they were listed");
    uid_ = thread_file_uid();
    gid_ = thread_file_gid();
    was_dumpable_ = prctl(PR_GET_DUMPABLE) == 1;
    prctl(PR_GET_PDEATHSIG, &parent_death_signal_);
    return {};
}

Result<> PrivilegeDrop::become(const Account& account) {
    if (thread_file_uid() == account.uid) return {};
    const std::vector<gid_t> groups = TRY(groups_of(account));
    TRY(remember());
    if (!set_thread_groups(groups)) return fail_errno("cannot take on the groups of ", account.name);
    is_dropped_ = true;
    if (!set_thread_file_gid(account.gid) || !set_thread_file_uid(account.uid))
        return fail_code(EPERM, concat("cannot act as ", account.name));
    if (!account.is_root() && may_override_file_permissions())
        return fail_code(EPERM, concat("cannot give up capabilities to act as ", account.name));
    return {};
}

bool PrivilegeDrop::restore() noexcept {
    if (!std::exchange(is_dropped_, false)) return true;
    const bool has_uid = set_thread_file_uid(uid_);
    const bool has_gid = set_thread_file_gid(gid_);
    const bool has_groups = set_thread_groups(groups_);
    if (!has_uid || !has_gid || !has_groups) return false;
    // Another thread may have changed the process's user meanwhile, and then it must stay closed to debuggers.
    if (was_dumpable_ && geteuid() == uid_) prctl(PR_SET_DUMPABLE, 1UL);
    if (parent_death_signal_ != 0) prctl(PR_SET_PDEATHSIG, static_cast<unsigned long>(parent_death_signal_));
    return true;
}

RealIdSwitch::RealIdSwitch() : uid_(getuid()), gid_(getgid()) {}

Result<> RealIdSwitch::become(const Account& account) {
    if (set_thread_real_gid(account.gid) && set_thread_real_uid(account.uid)) return {};
    return fail_errno("cannot take on the real ids of ", account.name);
}

bool RealIdSwitch::restore() const noexcept {
    const bool has_uid = set_thread_real_uid(uid_);
    return set_thread_real_gid(gid_) && has_uid;
}

} // namespace detail
} // namespace gatehouse
