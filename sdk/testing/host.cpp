// The states of a host process that a transaction must put up with.
#include "faults.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <csignal>

namespace gatehouse::test_kit {
namespace {

constexpr long most_free_descriptors = 6;
constexpr long all_three_streams = 7;
constexpr long signal_rates = 3;

int run_armed(const Scenario& scenario) {
    trial().is_armed = true;
    const int status = run_transaction(scenario);
    trial().is_armed = false;
    return status;
}

int run_short_of_descriptors(const Scenario& scenario, long spare) {
    rlimit original{};
    getrlimit(RLIMIT_NOFILE, &original);
    const rlimit low{64, original.rlim_max};
    setrlimit(RLIMIT_NOFILE, &low);
    std::vector<int> filler;
    for (int descriptor = dup(STDERR_FILENO); descriptor >= 0; descriptor = dup(STDERR_FILENO))
        filler.push_back(descriptor);
    for (; spare > 0; --spare, filler.pop_back()) close(filler.back());
    const int status = run_transaction(scenario);
    for (const int descriptor : filler) close(descriptor);
    setrlimit(RLIMIT_NOFILE, &original);
    return status;
}

int run_without_streams(const Scenario& scenario, unsigned long closed) {
    const int kept = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
    const auto is_closed = [&](int stream) { return ((closed >> static_cast<unsigned>(stream)) & 1U) != 0; };
    for (int stream = 0; stream < 3; ++stream)
        if (is_closed(stream)) close(stream);
    const int status = run_transaction(scenario);
    for (int stream = 0; stream < 3; ++stream) {
        if (!is_closed(stream)) continue;
        if (fcntl(stream, F_GETFD) >= 0) trial().problem = "a standard descriptor was left open";
        dup2(kept, stream);
    }
    close(kept);
    return status;
}

int run_under_signals(const Scenario& scenario, long microseconds) {
    struct sigaction action{};
    action.sa_handler = [](int /*signal*/) {};
    sigaction(SIGALRM, &action, nullptr);
    const itimerval often{{0, microseconds}, {0, microseconds}};
    setitimer(ITIMER_REAL, &often, nullptr);
    const int status = run_transaction(scenario);
    const itimerval never{};
    setitimer(ITIMER_REAL, &never, nullptr);
    return status;
}

} // namespace

int run_in_faulty_host(const Scenario& scenario) {
    const long number = trial().target;
    const auto is_within = [&](long last) { return trial().has_struck = number > 0 && number <= last; };
    const Fault kind = trial().kind;
    if (kind == Fault::cancellation) return run_cancellable_transaction(scenario);
    if (kind == Fault::descriptors && is_within(most_free_descriptors))
        return run_short_of_descriptors(scenario, number - 1);
    if (kind == Fault::closed_streams && is_within(all_three_streams))
        return run_without_streams(scenario, static_cast<unsigned long>(number));
    if (kind == Fault::signals && is_within(signal_rates)) return run_under_signals(scenario, number * 100);
    return run_armed(scenario);
}

long open_descriptors() {
    DIR* directory = opendir("/proc/self/fd");
    if (directory == nullptr) return -1;
    long count = 0;
    while (readdir(directory) != nullptr) ++count; // NOLINT(concurrency-mt-unsafe)
    closedir(directory);
    return count;
}

} // namespace gatehouse::test_kit
