// pam_threads DIRECTORY THREADS ROUNDS [churn|signalled]
//
// Each thread runs transactions on the service "svc" as its own user, with a right and a wrong password in turn, and
// checks that nothing of another thread shows. pam_relay.so is the password check. With "churn" the main thread
// meanwhile swaps the policy with the file "spare", and forks children that run a transaction too. With
// "signalled" it forks one such child, when SIGUSR1 arrives from a module or from the first, slow log line.
// Prints the number of transactions that were right, and of forks.
#include "capture.hpp"
#include "relay.hpp"

#include <security/pam_ext.h>
#include <security/pam_modules.h>
#include <security/pam_modutil.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <pwd.h>
#include <string>
#include <sys/wait.h>
#include <syslog.h>
#include <thread>
#include <unistd.h>
#include <vector>

namespace {

std::atomic<bool> next_line_is_slow = false;
// Stands for the lock of the real syslog().
std::atomic<bool> is_logging = false;

int type_password(int count, const pam_message** messages, pam_response** responses, void* password) {
    *responses = static_cast<pam_response*>(std::calloc(static_cast<std::size_t>(count), sizeof(pam_response)));
    if (messages[0]->msg_style == PAM_PROMPT_ECHO_OFF) (*responses)->resp = strdup(static_cast<char*>(password));
    return PAM_SUCCESS;
}

bool transaction_is_right(const std::string& directory, const std::string& user, bool knows_password) {
    std::string password = knows_password ? user : "wrong";
    const pam_conv conversation{type_password, password.data()};
    pam_handle_t* handle = nullptr;
    if (pam_start_confdir("svc", user.c_str(), &conversation, directory.c_str(), &handle) != PAM_SUCCESS) return false;
    const int status = pam_authenticate(handle, 0);
    const char* seen = pam_getenv(handle, "SEEN");
    const bool is_right = status == (knows_password ? PAM_SUCCESS : PAM_AUTH_ERR) && seen != nullptr && seen == user;
    return pam_end(handle, status) == PAM_SUCCESS && is_right;
}

bool swap_policy(const std::string& directory) {
    const std::string policy = directory + "/svc";
    return renameat2(AT_FDCWD, policy.c_str(), AT_FDCWD, (directory + "/spare").c_str(), RENAME_EXCHANGE) == 0;
}

bool child_is_right(const std::string& directory) {
    constexpr unsigned seconds_that_mean_a_hang = 60;
    const pid_t child = fork();
    if (child == 0) {
        alarm(seconds_that_mean_a_hang);
        _exit(!is_logging && transaction_is_right(directory, "child", true) ? 0 : 1);
    }
    int status = 0;
    return waitpid(child, &status, 0) == child && status == 0;
}

} // namespace

int relayed_call(pam_handle_t* pamh, const char* /*entry*/, int /*flags*/, int /*argc*/, const char** /*argv*/) {
    const char* user = nullptr;
    const char* password = nullptr;
    if (pam_get_user(pamh, &user, nullptr) != PAM_SUCCESS ||
        pam_get_authtok(pamh, PAM_AUTHTOK, &password, nullptr) != PAM_SUCCESS ||
        pam_set_data(pamh, "key", pamh, nullptr) != PAM_SUCCESS || pam_modutil_getpwuid(pamh, 0) == nullptr ||
        pam_putenv(pamh, (std::string("SEEN=") + user).c_str()) != PAM_SUCCESS)
        return PAM_SYSTEM_ERR;
    std::free(pam_modutil_search_key(pamh, "/etc/login.defs", password));
    pam_syslog(pamh, LOG_INFO, "%s", pam_strerror(pamh, PAM_SUCCESS));
    return std::strcmp(user, password) == 0 ? PAM_SUCCESS : PAM_AUTH_ERR;
}

void capture::on_log(int /*priority*/, const char* /*line*/) {
    if (!next_line_is_slow.exchange(false, std::memory_order_relaxed)) return;
    is_logging = true;
    kill(getpid(), SIGUSR1);
    usleep(100'000);
    is_logging = false;
}

int capture::on_audit(int /*type*/, std::string_view /*record*/) {
    return 0;
}

int main(int argc, char** argv) {
    if (argc < 4) return 2;
    const std::string directory = argv[1];
    const long rounds = std::strtol(argv[3], nullptr, 0);
    std::vector<std::thread> threads(std::strtoul(argv[2], nullptr, 0));
    std::atomic<std::size_t> running = threads.size();
    std::atomic<int> right = 0;
    const std::string mode = argc > 4 ? argv[4] : "";
    next_line_is_slow = mode == "signalled";
    sigset_t awaited{};
    sigaddset(&awaited, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &awaited, nullptr);
    // glibc can hang a child that is forked during the process's first look-up.
    if (mode == "churn" && getpwuid(0) == nullptr) return 2; // NOLINT(concurrency-mt-unsafe): no thread yet
    int users = 0;
    for (std::thread& thread : threads) {
        thread = std::thread([&, user = "user" + std::to_string(users++)] {
            // Relaxed, so that counting does not order the threads and hide a race.
            for (long round = 0; round < rounds; ++round)
                if (transaction_is_right(directory, user, round % 2 == 0))
                    right.fetch_add(1, std::memory_order_relaxed);
            running.fetch_sub(1, std::memory_order_relaxed);
        });
    }
    int forks = 0;
    bool children_were_right = true;
    if (mode == "signalled" && sigwaitinfo(&awaited, nullptr) == SIGUSR1) {
        children_were_right = child_is_right(directory);
        ++forks;
    }
    for (; mode == "churn" && running.load(std::memory_order_relaxed) > 0; ++forks)
        children_were_right = swap_policy(directory) && child_is_right(directory) && children_were_right;
    for (std::thread& thread : threads) thread.join();
    std::printf("%d %d\n", right.load(), forks);
    return children_were_right ? EXIT_SUCCESS : EXIT_FAILURE;
}
