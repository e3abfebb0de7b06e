#include "pam_systemd/liveness.hpp"

#include "base/files.hpp"
#include "base/strings.hpp"

#include <unistd.h>

namespace gatehouse::pam_systemd {
namespace {

std::uint64_t own_pid_namespace() {
    struct stat status{};
    return stat("/proc/self/ns/pid", &status) == 0 ? status.st_ino : 0;
}

Result<std::optional<std::uint64_t>> start_of_process(pid_t pid) {
    auto text = read_if_present(concat("/proc/", pid, "/stat"));
    if (!text && text.error().code == ESRCH) return std::nullopt;
    return start_of_running_process(TRY(std::move(text)).value_or(""));
}

} // namespace

std::optional<std::uint64_t> start_of_running_process(std::string_view stat_line) {
    // Counted from the field after the name, which the process chooses and may fill with blanks and brackets.
    constexpr std::size_t state = 0;
    constexpr std::size_t threads = 17;
    constexpr std::size_t start = 19;
    const auto fields = split_words(stat_line.substr(stat_line.rfind(')') + 1));
    if (fields.size() <= start) return std::nullopt;
    const bool has_exited = fields[state] == "X" || (fields[state] == "Z" && fields[threads] == "1");
    return has_exited ? std::nullopt : parse_integer<std::uint64_t>(fields[start]);
}

Result<ProcessIdentity> identify_this_process() {
    const auto start = TRY(start_of_process(getpid()));
    return start ? ProcessIdentity{getpid(), *start, own_pid_namespace()} : ProcessIdentity{};
}

Result<bool> is_live(const UserFiles& files, const std::string& id) {
    if (TRY(files.is_held(id))) return true;
    // The lock is also gone when the leader has executed another program, or ended its handle.
    const auto login = TRY(files.login(id));
    if (!login || login->leader.pid == 0) return false;
    if (login->leader.pid_namespace != own_pid_namespace())
        return login->leaf_in(login->branches.front()).is_populated();
    return TRY(start_of_process(login->leader.pid)) == login->leader.start_ticks;
}

Result<bool> has_processes(const UserRecord& user) {
    for (const Branch& branch : user.branches)
        if (branch.role == Role::tracking && TRY(branch.group.is_populated())) return true;
    return false;
}

} // namespace gatehouse::pam_systemd
