#include "pam_systemd/overview.hpp"

#include "base/files.hpp"
#include "base/strings.hpp"
#include "pam_systemd/liveness.hpp"

#include <unistd.h>

#include <tuple>

namespace gatehouse::pam_systemd {
namespace {

std::uint64_t resident_bytes(pid_t process) {
    const std::string sizes = read_if_present(concat("/proc/", process, "/statm")).value_or("").value_or("");
    const auto pages = split_words(sizes);
    if (pages.size() < 2) return 0;
    return parse_integer<std::uint64_t>(pages[1]).value_or(0) * static_cast<std::uint64_t>(getpagesize());
}

// Resident sizes, because a memory controller is often absent, and its charges stay behind when a process migrates.
Result<> add_usage(SessionSummary& summary, const Cgroup& group) {
    const auto processes = TRY(group.processes());
    summary.processes += processes.size();
    for (const pid_t process : processes) summary.memory_bytes += resident_bytes(process);
    return {};
}

Result<> summarise_login(const UserFiles& files, const std::string& id, std::vector<SessionSummary>& summaries) {
    const auto login = TRY(files.login(id));
    if (!login) return {};
    const Standing standing = TRY(is_live(files, id)) ? Standing::open : Standing::abandoned;
    SessionSummary summary{login->user, files.uid(), standing, id, login->service, login->start_time};
    if (login->is_session) TRY(add_usage(summary, login->leaf_in(login->branches.front())));
    summaries.push_back(std::move(summary));
    return {};
}

Result<> summarise_lingering(const UserFiles& files, std::vector<SessionSummary>& summaries) {
    const UserRecord user = TRY(files.user());
    if (user.names.empty()) return {};
    SessionSummary summary{user.names.front(), files.uid(), Standing::lingering};
    for (const Branch& branch : user.branches)
        if (branch.role == Role::tracking) TRY(add_usage(summary, branch.group.child(shared_leaf)));
    if (summary.processes > 0) summaries.push_back(std::move(summary));
    return {};
}

} // namespace

Result<std::vector<SessionSummary>> summarise_sessions(Journal& journal) {
    std::vector<SessionSummary> summaries;
    const auto uids = TRY(users_with_state());
    for (const uid_t uid : uids) {
        const UserFiles files(uid);
        const auto ids = TRY(files.login_ids());
        for (const std::string& id : ids) journal.tolerate(summarise_login(files, id, summaries));
        journal.tolerate(summarise_lingering(files, summaries));
    }
    std::ranges::sort(summaries, {}, [](const SessionSummary& summary) {
        return std::tuple(summary.uid, summary.id.empty(), summary.start_time, summary.id.size(),
                          std::string_view(summary.id));
    });
    return summaries;
}

} // namespace gatehouse::pam_systemd
