#include "pam_systemd/eviction.hpp"

#include "base/fd.hpp"
#include "base/scope_exit.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>

namespace gatehouse::pam_systemd {
namespace {

// Stops a group's processes for as long as it lives, if the group can do that.
class Freeze {
public:
    explicit Freeze(const Cgroup& group) : group_(group), is_v2_(group.is_v2()) {
        const char* file = is_v2_ ? "cgroup.freeze" : "freezer.state";
        auto control = open_at(working_directory, concat(group.path(), '/', file), O_WRONLY);
        if (control) control_ = std::move(*control);
    }
    Freeze(const Freeze&) = delete;
    Freeze& operator=(const Freeze&) = delete;
    ~Freeze() { set(is_v2_ ? "0" : "THAWED"); }

    /// Whether every process has stopped. One that sleeps in the kernel may not.
    Result<bool> engage(Patience patience) {
        if (!set(is_v2_ ? "1" : "FROZEN")) return false;
        Deadline deadline(std::min<Patience>(patience, std::chrono::milliseconds(500)));
        while (true) {
            const std::string state = TRY(group_.read(is_v2_ ? "cgroup.events" : "freezer.state"));
            if (state.find(is_v2_ ? "frozen 1" : "FROZEN") != std::string::npos) return true;
            if (!deadline.pause()) return false;
        }
    }

private:
    bool set(std::string_view state) noexcept {
        const NoCancellation held;
        return control_ && pwrite(control_.get(), state.data(), state.size(), 0) > 0;
    }

    const Cgroup& group_;
    bool is_v2_;
    Fd control_;
};

// A pid that is still listed after its descriptor was taken belongs to that process, or the descriptor's is dead.
Result<> kill_if_still_members(const Cgroup& group, std::span<const pid_t> processes) {
    std::vector<Fd> handles;
    handles.reserve(processes.size());
    for (const pid_t process : processes) {
        handles.emplace_back(static_cast<int>(syscall(SYS_pidfd_open, process, 0)));
        if (!handles.back() && errno != ESRCH && errno != EINVAL) return fail_errno("cannot hold process ", process);
    }
    const auto members = TRY(group.processes());
    for (std::size_t index = 0; index < processes.size(); ++index)
        if (handles[index] && std::ranges::binary_search(members, processes[index]))
            syscall(SYS_pidfd_send_signal, handles[index].get(), SIGKILL, nullptr, 0);
    return {};
}

Result<> kill_one_by_one(const Cgroup& group, const Cgroup& freezer, Patience patience) {
    constexpr std::size_t batch = 64;
    Freeze freeze(freezer);
    const bool is_frozen = TRY(freeze.engage(patience));
    const auto processes = TRY(group.processes());
    for (std::span rest(processes); !rest.empty();) {
        const auto some = rest.first(std::min(batch, rest.size()));
        rest = rest.subspan(some.size());
        auto killed = kill_if_still_members(group, some);
        if (killed) continue;
        // Before Linux 5.3 there are no process descriptors, but a frozen process does not give up its pid.
        if (!is_frozen) return killed;
        for (const pid_t process : some) kill(process, SIGKILL);
    }
    return {};
}

Result<> move_processes(const Cgroup& group, const Cgroup& destination) {
    const auto processes = TRY(group.processes());
    if (!processes.empty()) TRY(destination.make());
    for (const pid_t process : processes)
        if (auto moved = destination.admit(process); !moved && moved.error().code != ESRCH) return moved;
    return {};
}

template <typename Evict>
Result<> evict_until_removed(const Cgroup& group, Patience patience, Evict evict) {
    Deadline deadline(patience);
    if (TRY(group.remove())) return {};
    do {
        TRY(evict(deadline.left()));
        if (TRY(group.remove())) return {};
    } while (deadline.pause());
    return fail_code(ETIMEDOUT, concat("processes remain in ", group.path()));
}

} // namespace

Result<> kill_and_remove(const Cgroup& group, const Cgroup& freezer, Patience patience) {
    return evict_until_removed(group, patience, [&](Patience left) -> Result<> {
        if (TRY(group.holds_this_process()) || (freezer != group && TRY(freezer.holds_this_process())))
            return fail(concat("will not kill ", group.path(), " from inside it"));
        if (group.has("cgroup.kill")) return group.write("cgroup.kill", "1");
        return kill_one_by_one(group, freezer, left);
    });
}

Result<> migrate_and_remove(const Cgroup& group, const Cgroup& freezer, const Cgroup& destination, Patience patience) {
    // Programs can notice a freeze, so it is kept for those that outrun a few plain passes.
    int plain_passes = 3;
    return evict_until_removed(group, patience, [&](Patience left) -> Result<> {
        if (plain_passes-- > 0 || TRY(freezer.holds_this_process())) return move_processes(group, destination);
        Freeze freeze(freezer);
        TRY(freeze.engage(left));
        return move_processes(group, destination);
    });
}

void thaw(const Cgroup& group) {
    const Freeze ended_at_once(group);
}

} // namespace gatehouse::pam_systemd
