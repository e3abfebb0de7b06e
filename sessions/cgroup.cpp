#include "cgroup.hpp"

#include "directory_reader.hpp"

#include <gatehouse/fd.hpp>
#include <gatehouse/scope_exit.hpp>
#include <gatehouse/strings.hpp>

#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

namespace gatehouse::sessions {
namespace {

// A file that was open when its group went gives ENODEV.
bool is_vanished_group(int code) {
    return code == ENOENT || code == ENODEV;
}

// A new v1 cpuset refuses processes until it has both of these.
Result<> inherit_cpuset(const Cgroup& group) {
    if (!group.has("cpuset.mem_exclusive")) return {};
    for (const char* file : {"cpuset.cpus", "cpuset.mems"})
        if (TRY(group.read(file)).empty()) TRY(group.write(file, TRY(group.parent().read(file))));
    return {};
}

} // namespace

bool Cgroup::is_within(const Cgroup& other) const {
    return concat(path_, '/').starts_with(concat(other.path_, '/'));
}

bool Cgroup::has(std::string_view file) const {
    struct stat status{};
    return stat(concat(path_, '/', file).c_str(), &status) == 0;
}

Result<std::string> Cgroup::read(std::string_view file) const {
    constexpr std::size_t longest_list = std::size_t{64} << 20U;
    const std::string path = concat(path_, '/', file);
    auto opened = open_at(working_directory, path, O_RDONLY);
    if (!opened && is_vanished_group(opened.error().code)) return "";
    auto text = with_context(read_all(TRY(std::move(opened)), longest_list), path);
    if (!text && is_vanished_group(text.error().code)) return "";
    if (text && text->ends_with('\n')) text->pop_back();
    return text;
}

Result<> Cgroup::write(std::string_view file, std::string_view value) const {
    const std::string path = concat(path_, '/', file);
    const auto written = write_all(TRY(open_at(working_directory, path, O_WRONLY)), value);
    if (!written) return fail_code(written.error().code, concat("cannot write ", quote(value), " to ", path));
    return {};
}

Result<bool> Cgroup::lists(std::string_view file, std::string_view word) const {
    const std::string text = TRY(read(file));
    return std::ranges::count(split_words(text, " \n"), word) != 0;
}

Result<> Cgroup::make() const {
    constexpr mode_t mode = 0755;
    if (mkdir(path_.c_str(), mode) == 0)
        chmod(path_.c_str(), mode); // Whatever the umask, programs read their own limits here.
    else if (errno != EEXIST)
        return fail_errno("cannot make the control group ", path_);
    return inherit_cpuset(*this);
}

Result<std::vector<Cgroup>> Cgroup::subtree() const {
    constexpr nlink_t links_of_a_leaf = 2;
    std::vector<Cgroup> groups{*this};
    for (std::size_t index = 0; index < groups.size(); ++index) {
        const Cgroup group = groups[index];
        struct stat status{};
        if (stat(group.path_.c_str(), &status) == 0 && status.st_nlink == links_of_a_leaf) continue;
        auto reader = TRY(DirectoryReader::open(group.path_));
        while (const auto entry = TRY(reader.next()))
            if (entry->is_directory) groups.push_back(group.child(entry->name));
    }
    std::ranges::reverse(groups);
    return groups;
}

Result<bool> Cgroup::remove() const {
    if (rmdir(path_.c_str()) == 0 || errno == ENOENT) return true;
    const auto groups = TRY(subtree());
    bool is_removed = false;
    for (const Cgroup& group : groups) {
        is_removed = rmdir(group.path_.c_str()) == 0 || errno == ENOENT;
        if (!is_removed && errno != EBUSY) return fail_errno("cannot remove the control group ", group.path_);
    }
    return is_removed;
}

void Cgroup::remove_if_unused() const {
    rmdir(path_.c_str());
}

Result<std::vector<pid_t>> Cgroup::processes() const {
    std::vector<pid_t> found;
    const auto groups = TRY(subtree());
    for (const Cgroup& group : groups) {
        const std::string list = TRY(group.read("cgroup.procs"));
        for (const std::string_view line : split_words(list, "\n"))
            if (const auto process = parse_integer<pid_t>(line); process > 0) found.push_back(*process);
    }
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

Result<bool> Cgroup::is_populated() const {
    const std::string events = TRY(read("cgroup.events"));
    if (events.empty()) return !TRY(processes()).empty();
    return events.find("populated 1") != std::string::npos;
}

Result<bool> Cgroup::holds_this_process() const {
    return std::ranges::binary_search(TRY(processes()), getpid());
}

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
    Result<bool> freeze_all(Duration time_limit) {
        if (!set(is_v2_ ? "1" : "FROZEN")) return false;
        Deadline deadline(std::min<Duration>(time_limit, std::chrono::milliseconds(500)));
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

Result<> kill_one_by_one(const Cgroup& group, const Cgroup& freezer, Duration time_limit) {
    constexpr std::size_t batch = 64;
    Freeze freeze(freezer);
    const bool is_frozen = TRY(freeze.freeze_all(time_limit));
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
        if (auto moved = destination.attach(process); !moved && moved.error().code != ESRCH) return moved;
    return {};
}

template <typename Empty>
Result<> empty_until_removed(const Cgroup& group, Duration time_limit, Empty empty) {
    Deadline deadline(time_limit);
    if (TRY(group.remove())) return {};
    do {
        TRY(empty(deadline.left()));
        if (TRY(group.remove())) return {};
    } while (deadline.pause());
    return fail_code(ETIMEDOUT, concat("processes remain in ", group.path()));
}

} // namespace

Result<> kill_and_remove(const Cgroup& group, const Cgroup& freezer, Duration time_limit) {
    return empty_until_removed(group, time_limit, [&](Duration left) -> Result<> {
        if (TRY(group.holds_this_process()) || (freezer != group && TRY(freezer.holds_this_process())))
            return fail(concat("will not kill ", group.path(), " from inside it"));
        if (!group.has("cgroup.kill")) return kill_one_by_one(group, freezer, left);
        TRY(group.write("cgroup.kill", "1"));
        // Some kernels let a group be removed while its killed processes still count in its parent's `populated`.
        Deadline deadline(std::min<Duration>(left, std::chrono::seconds(1)));
        while (TRY(group.is_populated()) && deadline.pause()) continue;
        return {};
    });
}

Result<> migrate_and_remove(const Cgroup& group, const Cgroup& freezer, const Cgroup& destination,
                            Duration time_limit) {
    // Programs can notice a freeze, so it is kept for those that outrun a few plain passes.
    int plain_passes = 3;
    return empty_until_removed(group, time_limit, [&](Duration left) -> Result<> {
        if (plain_passes-- > 0 || TRY(freezer.holds_this_process())) return move_processes(group, destination);
        Freeze freeze(freezer);
        std::ignore = TRY(freeze.freeze_all(left));
        return move_processes(group, destination);
    });
}

void thaw(const Cgroup& group) {
    const Freeze ended_at_once(group);
}

} // namespace gatehouse::sessions
