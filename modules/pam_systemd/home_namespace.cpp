#include "pam_systemd/home_namespace.hpp"

#include "os/mounts.hpp"

#include <sched.h>
#include <sys/mount.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

namespace gatehouse::pam_systemd {
namespace {

// Runs `work`, which returns an errno, in a child that shares the descriptors. A threaded process cannot change its
// own mount namespace. The child sends no SIGCHLD and runs none of the host's handlers, so the host never sees it.
template <typename Work>
int run_in_unseen_child(Work work) {
    std::vector<char> stack(std::size_t{256} << 10U);
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    const auto start = [](void* argument) { return (*static_cast<Work*>(argument))(); };
    const pid_t child = clone(start, stack.data() + stack.size(), CLONE_FILES, &work);
    int status = 0;
    const bool has_run = child > 0 && waitpid(child, &status, static_cast<int>(__WCLONE)) == child;
    const int code = errno;
    pthread_sigmask(SIG_SETMASK, &previous, nullptr);
    if (!has_run) return code;
    return WIFEXITED(status) ? WEXITSTATUS(status) : ECANCELED;
}

} // namespace

std::optional<HomeNamespace> HomeNamespace::find(const Directory& parent) {
    struct stat own{};
    if (stat("/proc/thread-self/ns/mnt", &own) != 0) return std::nullopt;
    for (const pid_t process : {pid_t{1}, getppid()}) {
        auto name_space = open_at(working_directory, concat("/proc/", process, "/ns/mnt"), O_RDONLY);
        auto directory = open_at(working_directory, concat("/proc/", process, "/root", parent.path), O_PATH);
        const auto is = [](const Result<Fd>& file, const struct stat& expected) {
            struct stat status{};
            return file && fstat(file->get(), &status) == 0 && is_same_file(status, expected);
        };
        if (!name_space || !is(directory, parent.status)) continue;
        if (is(name_space, own)) break;
        return HomeNamespace(std::move(*name_space), std::move(*directory));
    }
    return std::nullopt;
}

bool HomeNamespace::has_mount_at(const std::string& name) const {
    const auto directory = open_at(parent_, name, O_PATH | O_DIRECTORY | O_NOFOLLOW);
    return directory && is_mount_root(*directory).value_or(false);
}

int HomeNamespace::visit(const char* name, const char* options, int copy) const noexcept {
    if (setns(namespace_.get(), CLONE_NEWNS) != 0 || fchdir(parent_.get()) != 0) return errno;
    // A mount that this kernel could not copy would be of no use.
    if (!Fd(open_tree(AT_FDCWD, name, OPEN_TREE_CLOEXEC))) return errno;
    if (options != nullptr && mount("tmpfs", name, "tmpfs", MS_NOSUID | MS_NODEV, options) != 0) return errno;
    const Fd tree(open_tree(AT_FDCWD, name, OPEN_TREE_CLONE | OPEN_TREE_CLOEXEC | AT_RECURSIVE));
    return tree && dup3(tree.get(), copy, O_CLOEXEC) >= 0 ? 0 : errno;
}

Result<Fd> HomeNamespace::share_tmpfs(const std::string& name, const std::string& options) const {
    // Only reserves a number for the child to put the copy at.
    Fd copy = TRY(open_at(parent_, ".", O_PATH));
    const char* const options_if_new = has_mount_at(name) ? nullptr : options.c_str();
    const int code = run_in_unseen_child([&] { return visit(name.c_str(), options_if_new, copy.get()); });
    if (code != 0) return fail_code(code, "cannot mount in the namespace that logins start from");
    return copy;
}

} // namespace gatehouse::pam_systemd
