// pam_faults KIND [KEY=VALUE...]
//
// Runs a transaction once cleanly, then once for each point at which a fault of that kind can strike, each time in
// a new child. It prints a JSON line for each child that crashed, hung, leaked memory or a descriptor, lost its
// identity, or succeeded where the clean run did not; then a summary. faults.hpp has the kinds and the keys;
// `stride=N` runs every Nth trial, and `only=N` the one.
#include "capture.hpp"
#include "faults.hpp"
#include "script.hpp"

#include <dlfcn.h>
#include <execinfo.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <sys/fsuid.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>

// NOLINTBEGIN(concurrency-mt-unsafe): the only other thread is joined before any of this goes on
namespace faults {
namespace {

constexpr std::array<std::string_view, 9> kind_names{"allocation",   "exhaustion",     "system_call",
                                                     "interruption", "conversation",   "cancellation",
                                                     "descriptors",  "closed_streams", "signals"};

void set_key(Scenario& scenario, std::string_view key, const std::string& value) {
    const std::map<std::string, int (*)(pam_handle_t*, int)> operations{
        {"authenticate", pam_authenticate},   {"setcred", pam_setcred},
        {"acct_mgmt", pam_acct_mgmt},         {"open_session", pam_open_session},
        {"close_session", pam_close_session}, {"chauthtok", pam_chauthtok}};
    if (key == "service") scenario.service = value;
    if (key == "user") scenario.user = value;
    if (key == "answer") scenario.answers.push_back(value);
    if (key == "operation") scenario.operations.push_back(operations.at(value));
    if (key == "reset") scenario.reset = value;
    if (key == "touch") scenario.touch = value;
    if (key == "warm_up") scenario.warm_up = value;
    if (key == "recovers") scenario.recovers = value == "1";
    if (key.starts_with("item")) scenario.items.emplace_back(std::stoi(std::string(key.substr(4))), value);
}

void prepare(const Scenario& scenario) {
    if (!scenario.reset.empty() && std::system(scenario.reset.c_str()) != 0) std::abort(); // NOLINT(cert-env33-c)
    if (!scenario.touch.empty()) utimensat(AT_FDCWD, scenario.touch.c_str(), nullptr, 0);
}

// Fills the caches of libc and of the library, so that they do not look like leaks.
void warm_up(const Scenario& scenario) {
    backtrace(trial().frames.data(), 1);
    if (scenario.warm_up == "nothing") return;
    gid_t group = 0;
    int count = 1;
    if (getpwuid(0) == nullptr || getgrgid(0) == nullptr) std::abort();
    getgrouplist("root", 0, &group, &count);
    start_and_end(scenario);
    prepare(scenario);
    if (scenario.warm_up == "transaction") run_cancellable_transaction(scenario);
}

std::array<long, 4> identity() {
    return {geteuid(), getegid(), setfsuid(static_cast<uid_t>(-1)), setfsgid(static_cast<gid_t>(-1))};
}

// A cache grows once; a leak grows each time that the same fault strikes.
bool grows_again_and_again(const Scenario& scenario) {
    for (int round = 0; round < 3; ++round) {
        prepare(scenario);
        trial().events = 0;
        const long before = live_allocations();
        run_in_faulty_host(scenario);
        if (live_allocations() <= before) return false;
    }
    return true;
}

void run_in_child(const Scenario& scenario, int clean_status) {
    const long descriptors = open_descriptors();
    const auto original_identity = identity();
    const long allocations = live_allocations();
    const int status = run_in_faulty_host(scenario);
    const bool has_grown = live_allocations() > allocations;

    if (status == PAM_SUCCESS && identity() != original_identity) trial().problem = "succeeded with another identity";
    if (has_grown && scenario.warm_up != "nothing" && grows_again_and_again(scenario))
        trial().problem = "memory leaked";
    if (open_descriptors() > descriptors) trial().problem = "a descriptor leaked";
    if (trial().target != 0) {
        if (status == PAM_SUCCESS && clean_status != PAM_SUCCESS) trial().problem = "granted";
        if (scenario.recovers && run_transaction(scenario) != clean_status) trial().problem = "did not recover";
    }
    trial().status = status;
}

std::string site_of_fault() {
    std::string site = trial().site.data();
    for (void* frame : trial().frames) {
        Dl_info found{};
        if (frame == nullptr || dladdr(frame, &found) == 0 || std::strstr(found.dli_fname, "pam_faults") != nullptr)
            continue;
        site += std::string(basename(found.dli_fname)) + ":";
        site += found.dli_sname != nullptr
                    ? found.dli_sname
                    : std::to_string(static_cast<char*>(frame) - static_cast<char*>(found.dli_fbase));
        site += ' ';
    }
    return site;
}

// Returns the problem, if there was one.
std::string run_trial(const Scenario& scenario, Kind kind, long target, int clean_status) {
    prepare(scenario);
    new (&trial()) Trial{.kind = kind, .target = target};
    sem_init(&trial().has_listener, 1, 0);
    const bool is_filtered = kind == Kind::system_call || kind == Kind::interruption;
    const pid_t child = fork();
    if (child == 0) {
        if (is_filtered) surrender_system_calls();
        run_in_child(scenario, clean_status);
        _exit(0);
    }
    const bool has_ended = supervise(child, is_filtered);
    if (!has_ended) kill(child, SIGKILL);
    int ending = 0;
    waitpid(child, &ending, 0);
    trial().is_armed = false;
    if (!has_ended) return "hung";
    if (WIFSIGNALED(ending)) return std::string("crashed with SIG") + sigabbrev_np(WTERMSIG(ending));
    if (ending != 0) return "exited with " + std::to_string(WEXITSTATUS(ending));
    return trial().problem != nullptr ? trial().problem : "";
}

void sweep(const Scenario& scenario, Kind kind, long only, long stride) {
    int clean_status = -1;
    long trials = 0;
    long changed = 0;
    for (long target = 0;; target = std::max(target == 0 ? 1 : target + stride, only)) {
        const std::string problem = run_trial(scenario, kind, target, clean_status);
        if (!problem.empty()) {
            auto line = script::Object().number("trial", target).text("problem", problem.c_str());
            script::write_all(STDOUT_FILENO, line.text("site", site_of_fault().c_str()).str() + "\n");
        }
        if (target == 0) clean_status = trial().status;
        if (target == 0) continue;
        if (!trial().has_struck) break;
        ++trials;
        if (trial().status != clean_status) ++changed;
        if (target == only) break;
    }
    auto summary = script::Object().number("clean", clean_status).number("trials", trials).number("changed", changed);
    script::write_all(STDOUT_FILENO, summary.str() + "\n");
}

} // namespace
} // namespace faults
// NOLINTEND(concurrency-mt-unsafe)

void capture::on_log(int /*priority*/, const char* /*line*/) {}

int capture::on_audit(int /*type*/, std::string_view /*record*/) {
    return 0;
}

int main(int argc, char** argv) {
    using namespace faults;
    const auto* name = argc > 1 ? std::ranges::find(kind_names, argv[1]) : kind_names.end();
    if (name == kind_names.end()) return 2;
    Scenario scenario;
    long only = 0;
    long stride = 1;
    for (int index = 2; index < argc; ++index) {
        const std::string word = argv[index];
        const std::size_t sign = word.find('=');
        if (word.starts_with("only=")) only = std::stol(word.substr(sign + 1));
        if (word.starts_with("stride=")) stride = std::stol(word.substr(sign + 1));
        set_key(scenario, word.substr(0, sign), word.substr(sign + 1));
    }
    warm_up(scenario);
    sweep(scenario, static_cast<Kind>(name - kind_names.begin()), only, stride);
}
