// Commands that change or inspect the driver's own process.
#include "driver.hpp"

#include <array>
#include <cerrno>
#include <clocale>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <dlfcn.h>
#include <grp.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <map>
#include <pwd.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

// NOLINTBEGIN(concurrency-mt-unsafe): the driver has one thread
namespace script {
namespace {

constexpr int cannot_execute = 127;
constexpr int killed_by_signal = 128;

std::optional<time_t> stopped_clock;

Reply errno_of(int result) {
    return {result == 0 ? 0 : errno};
}

// "become UID EUID GID EGID [GROUP...]"
Reply become(const Words& words) {
    std::vector<gid_t> groups;
    for (std::size_t index = 5; index < words.size(); ++index) groups.push_back(words.natural(index));
    if (::setgroups(groups.size(), groups.data()) != 0) return {errno};
    if (::setresgid(words.natural(3), words.natural(4), words.natural(4)) != 0) return {errno};
    return errno_of(::setresuid(words.natural(1), words.natural(2), words.natural(2)));
}

// Keeps the groups that modules granted, as login does by calling initgroups before pam_setcred.
bool switch_to(const char* user) {
    const passwd* account = ::getpwnam(user);
    if (account == nullptr) return false;
    std::vector<gid_t> groups(static_cast<std::size_t>(::getgroups(0, nullptr)));
    if (::getgroups(static_cast<int>(groups.size()), groups.data()) < 0) return false;
    std::erase(groups, 0);
    return ::setgroups(groups.size(), groups.data()) == 0 && ::setgid(account->pw_gid) == 0 &&
           ::setuid(account->pw_uid) == 0;
}

[[noreturn]] void execute(pam_handle_t* handle, const Words& words) {
    ::clearenv();
    ::setenv("PATH", "/usr/sbin:/usr/bin:/sbin:/bin", 1);
    char** list = handle != nullptr ? pam_getenvlist(handle) : nullptr;
    for (char** entry = list; entry != nullptr && *entry != nullptr; ++entry) ::putenv(*entry);
    if (words.text(1) == nullptr || switch_to(words.text(1))) {
        ::execvp(words.text(2), const_cast<char* const*>(words.vector_from(2).data())); // NOLINT(*-const-cast)
    }
    ::_exit(cannot_execute);
}

std::string take_contents(int file) {
    std::string contents(static_cast<std::size_t>(::lseek(file, 0, SEEK_END)), '\0');
    if (::pread(file, contents.data(), contents.size(), 0) < 0) contents.clear();
    ::close(file);
    return contents;
}

// "exec USER PROGRAM ARGUMENT..." Output goes to files, not pipes, so the command may leave processes behind.
Reply run_in_session(pam_handle_t* handle, const Words& words) {
    const int output = ::memfd_create("stdout", MFD_CLOEXEC);
    const int errors = ::memfd_create("stderr", MFD_CLOEXEC);
    const pid_t child = ::fork();
    if (child == 0) {
        ::dup2(output, STDOUT_FILENO);
        ::dup2(errors, STDERR_FILENO);
        execute(handle, words);
    }
    int status = 0;
    if (child < 0 || ::waitpid(child, &status, 0) != child) return {-1};
    const auto streams = Object().raw("stdout", json(take_contents(output))).raw("stderr", json(take_contents(errors)));
    return {WIFEXITED(status) ? WEXITSTATUS(status) : killed_by_signal + WTERMSIG(status), streams.str()};
}

Reply loaded_library(const char* symbol) {
    Dl_info found{};
    ::dladdr(::dlsym(RTLD_DEFAULT, symbol), &found);
    return {0, json(found.dli_fname)};
}

Reply set_limit(const Words& words) {
    const rlimit limit{static_cast<rlim_t>(words.number(2)), static_cast<rlim_t>(words.number(3))};
    return errno_of(::setrlimit(static_cast<__rlimit_resource_t>(words.integer(1)), &limit));
}

// "refuse_call setrlimit|keyctl|socket|statfs|getrandom ERRNO": from now on the kernel fails that call.
Reply refuse_call(const Words& words) {
    const std::string_view name = words.text(1);
    const std::map<std::string_view, unsigned> numbers{{"setrlimit", SYS_prlimit64},
                                                       {"keyctl", SYS_keyctl},
                                                       {"socket", SYS_socket},
                                                       {"statfs", SYS_statfs},
                                                       {"getrandom", SYS_getrandom}};
    const unsigned number = numbers.at(name);
    // prlimit64 also reads limits, and then its third argument is null.
    const auto skipped_if_null = static_cast<unsigned char>(name == "setrlimit" ? 1 : 0);
    std::array<sock_filter, 6> filter{{
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, skipped_if_null, 0),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | words.natural(2)),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    }};
    const sock_fprog program{static_cast<unsigned short>(filter.size()), filter.data()};
    return errno_of(::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program));
}

} // namespace

std::optional<Reply> call_process(pam_handle_t* handle, const Words& words) {
    const auto name = words.command();
    if (name == "become") return become(words);
    if (name == "exec") return run_in_session(handle, words);
    if (name == "library") return loaded_library(words.text(1));
    if (name == "crash") return errno_of(::raise(SIGKILL));
    if (name == "getpid") return Reply{0, std::to_string(::getpid())};
    if (name == "setenv") return errno_of(::setenv(words.text(1), words.text(2), 1));
    if (name == "setlocale") return Reply{0, json(std::setlocale(LC_ALL, words.text(1)))};
    if (name == "setrlimit") return set_limit(words);
    if (name == "refuse_call") return refuse_call(words);
    if (name == "set_time") {
        stopped_clock = words.number(1);
        return Reply{};
    }
    if (name == "umask") return Reply{0, std::to_string(::umask(words.natural(1)))};
    if (name == "chdir") return errno_of(::chdir(words.text(1)));
    if (name == "chroot") return errno_of(::chroot(words.text(1)));
    return std::nullopt;
}

void settle_identity() {
    const uid_t uid = ::getuid() == 0 ? 0 : ::geteuid();
    const gid_t gid = ::getegid();
    if (::setresuid(uid, uid, uid) == 0 && ::setresgid(gid, gid, gid) == 0) ::prctl(PR_SET_DUMPABLE, 1);
}

} // namespace script
// NOLINTEND(concurrency-mt-unsafe)

// Modules call this one, so that "set_time SECONDS" stops their clock.
extern "C" __attribute__((visibility("default"))) time_t time(time_t* timer) noexcept {
    timespec now{};
    ::clock_gettime(CLOCK_REALTIME, &now);
    const time_t seconds = script::stopped_clock.value_or(now.tv_sec);
    if (timer != nullptr) *timer = seconds;
    return seconds;
}
