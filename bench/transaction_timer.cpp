// Times successful transactions on one libpam:
//
//     transaction_timer LIBRARY SERVICE USER PASSWORD THREADS TRANSACTIONS REPEATS OPERATION...
//
// Each thread runs that many transactions, and each transaction runs its operations REPEATS times. It prints the
// microseconds of the first transaction, with loading the library; the microseconds of all the rest; and resident
// kilobytes and open descriptors, after a tenth of them and at the end.
#include <security/pam_appl.h>

#include <dirent.h>
#include <dlfcn.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <thread>
#include <vector>

namespace {

using Clock = std::chrono::steady_clock;

void require(bool condition, const char* what) {
    if (condition) return;
    std::fprintf(stderr, "transaction_timer: %s failed\n", what);
    std::_Exit(1);
}

int answer_with_password(int count, const pam_message** messages, pam_response** responses, void* password) {
    *responses = static_cast<pam_response*>(std::calloc(static_cast<std::size_t>(count), sizeof(pam_response)));
    for (int index = 0; index < count; ++index)
        if (messages[index]->msg_style == PAM_PROMPT_ECHO_OFF)
            (*responses)[index].resp = strdup(static_cast<char*>(password));
    return PAM_SUCCESS;
}

struct Workload {
    const char* service;
    const char* user;
    pam_conv conversation;
    long repeats;
    decltype(&pam_start) start = nullptr;
    decltype(&pam_end) end = nullptr;
    std::vector<decltype(&pam_authenticate)> operations;

    void run(long transactions) const {
        for (; transactions > 0; --transactions) {
            pam_handle_t* handle = nullptr;
            require(start(service, user, &conversation, &handle) == PAM_SUCCESS, "pam_start");
            for (long repeat = 0; repeat < repeats; ++repeat)
                for (const auto operation : operations) require(operation(handle, 0) == PAM_SUCCESS, "an operation");
            end(handle, PAM_SUCCESS);
        }
    }

    void run_in_threads(long threads, long transactions) const {
        std::vector<std::jthread> others;
        for (long other = 1; other < threads; ++other) others.emplace_back([=, this] { run(transactions); });
        run(transactions);
    }
};

template <typename Function>
Function find_function(void* library, const std::string& name) {
    void* symbol = dlsym(library, name.c_str());
    require(symbol != nullptr, name.c_str());
    return reinterpret_cast<Function>(symbol);
}

double microseconds_since(Clock::time_point start) {
    return std::chrono::duration<double, std::micro>(Clock::now() - start).count();
}

std::string resources_in_use() {
    std::string text(4096, '\0');
    FILE* memory = std::fopen("/proc/self/smaps_rollup", "r");
    require(memory != nullptr && std::fread(text.data(), 1, text.size() - 1, memory) > 0, "reading /proc");
    std::fclose(memory);
    const long resident = std::strtol(&text[text.find("Rss:") + 4], nullptr, 10);

    DIR* descriptors = opendir("/proc/self/fd");
    require(descriptors != nullptr, "listing descriptors");
    long count = -3; // ".", ".." and the listing's own
    while (readdir(descriptors) != nullptr) ++count;
    closedir(descriptors);
    return std::to_string(resident) + ' ' + std::to_string(count);
}

} // namespace

int main(int argc, char** argv) {
    require(argc > 8, "reading the arguments");
    const long threads = std::strtol(argv[5], nullptr, 10);
    const long transactions = std::strtol(argv[6], nullptr, 10);
    Workload workload{argv[2], argv[3], {answer_with_password, argv[4]}, std::strtol(argv[7], nullptr, 10)};

    auto start = Clock::now();
    void* library = dlopen(argv[1], RTLD_NOW | RTLD_GLOBAL);
    require(library != nullptr, "loading the library");
    workload.start = find_function<decltype(&pam_start)>(library, "pam_start");
    workload.end = find_function<decltype(&pam_end)>(library, "pam_end");
    for (int index = 8; index < argc; ++index)
        workload.operations.push_back(
            find_function<decltype(&pam_authenticate)>(library, std::string("pam_") + argv[index]));
    workload.run(1);
    const double first = microseconds_since(start);

    start = Clock::now();
    workload.run_in_threads(threads, transactions / 10);
    const std::string early = resources_in_use();
    workload.run_in_threads(threads, transactions - (transactions / 10));
    const double rest = microseconds_since(start);
    std::printf("%.1f %.1f %s %s\n", first, rest, early.c_str(), resources_in_use().c_str());
}
