#include "runtime_directory.hpp"

#include <gatehouse/mounts.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/remove_tree.hpp>
#include <gatehouse/strings.hpp>

#include <sched.h>
#include <sys/mount.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

namespace gatehouse::sessions {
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

/// The mount namespace that logins start from. It lets a login mount for all the others from inside a private
/// namespace, such as pam_namespace makes.
class HostNamespace {
public:
    /// That of process 1, or else of the parent, whichever has this very directory at its path.
    /// Nothing if that is the caller's namespace too, or if neither has it.
    static std::optional<HostNamespace> find(const Directory& parent);

    [[nodiscard]] bool has_mount_at(const std::string& name) const;
    /// Mounts a tmpfs on the entry there unless it has a mount, and returns a detached copy of the mount.
    [[nodiscard]] Result<Fd> share_tmpfs(const std::string& name, const std::string& options) const;

private:
    HostNamespace(Fd name_space, Fd parent) : namespace_(std::move(name_space)), parent_(std::move(parent)) {}
    [[nodiscard]] int mount_and_copy(const char* name, const char* options, int copy) const noexcept;

    Fd namespace_;
    Fd parent_;
};

std::optional<HostNamespace> HostNamespace::find(const Directory& parent) {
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
        return HostNamespace(std::move(*name_space), std::move(*directory));
    }
    return std::nullopt;
}

bool HostNamespace::has_mount_at(const std::string& name) const {
    const auto directory = open_at(parent_, name, O_PATH | O_DIRECTORY | O_NOFOLLOW);
    return directory && is_mount_root(*directory).value_or(false);
}

int HostNamespace::mount_and_copy(const char* name, const char* options, int copy) const noexcept {
    if (setns(namespace_.get(), CLONE_NEWNS) != 0 || fchdir(parent_.get()) != 0) return errno;
    // A mount that this kernel could not copy would be of no use.
    if (!Fd(open_tree(AT_FDCWD, name, OPEN_TREE_CLOEXEC))) return errno;
    if (options != nullptr && mount("tmpfs", name, "tmpfs", MS_NOSUID | MS_NODEV, options) != 0) return errno;
    const Fd tree(open_tree(AT_FDCWD, name, OPEN_TREE_CLONE | OPEN_TREE_CLOEXEC | AT_RECURSIVE));
    return tree && dup3(tree.get(), copy, O_CLOEXEC) >= 0 ? 0 : errno;
}

Result<Fd> HostNamespace::share_tmpfs(const std::string& name, const std::string& options) const {
    // Only reserves a number for the child to put the copy at.
    Fd copy = TRY(open_at(parent_, ".", O_PATH));
    const char* const options_if_new = has_mount_at(name) ? nullptr : options.c_str();
    const int code = run_in_unseen_child([&] { return mount_and_copy(name.c_str(), options_if_new, copy.get()); });
    if (code != 0) return fail_code(code, "cannot mount in the namespace that logins start from");
    return copy;
}

constexpr const char* runtime_parent = "/run/user";

Result<Directory> enter_runtime_parent() {
    const Place place = TRY(walk_to_place(runtime_parent));
    Directory parent = TRY(enter_or_make_directory(place.parent, place.name, {.mode = 0755}));
    if (parent.status.st_uid != 0 || (parent.status.st_mode & (S_IWGRP | S_IWOTH)) != 0)
        return fail(concat(runtime_parent, " must belong to root, and be writable by no one else"));
    return parent;
}

// Inodes are capped too, because each costs memory that the size does not count.
std::string tmpfs_options_for(const Account& account) {
    const long pages = std::max(sysconf(_SC_PHYS_PAGES) / 10, 1024L);
    return concat("mode=0700,uid=", account.uid, ",gid=", account.gid, ",nr_blocks=", pages, ",nr_inodes=", pages);
}

// False where no tmpfs can be mounted.
Result<bool> mount_for_all_logins(const Directory& parent, const std::string& name, const Account& account) {
    const std::string options = tmpfs_options_for(account);
    const auto host = HostNamespace::find(parent);
    if (!host)
        return mount_tmpfs(TRY(enter_directory(parent, name)).fd, {.nosuid = true, .nodev = true, .data = options})
            .has_value();

    auto shared = host->share_tmpfs(name, options);
    if (!shared && !host->has_mount_at(name)) return false;
    const Fd copy = TRY(std::move(shared));
    const Directory here = TRY(enter_directory(parent, name));
    const bool has_propagated = TRY(is_mount_root(here.fd));
    if (!has_propagated &&
        move_mount(copy.get(), "", here.fd.get(), "", MOVE_MOUNT_F_EMPTY_PATH | MOVE_MOUNT_T_EMPTY_PATH) != 0)
        return fail_errno("cannot mount ", here.path);
    return true;
}

// A mount point is made with mode 0, which tells it from a plain runtime directory of root's.
Result<bool> is_bare_mount_point(const Directory& directory, const Account& account) {
    if (directory.status.st_uid != 0 || TRY(is_mount_root(directory.fd))) return false;
    return !account.is_root() || (directory.status.st_mode & ALLPERMS) == 0;
}

bool is_runtime_link(const Directory& parent, const std::string& name, uid_t uid) {
    const std::string wanted = runtime_directory_of(uid);
    std::string target(wanted.size() + 1, '\0');
    const ssize_t length = readlinkat(parent.fd.get(), name.c_str(), target.data(), target.size());
    return length > 0 && target.substr(0, static_cast<std::size_t>(length)) == wanted;
}

Result<> link_by_name(const Directory& parent, const Account& account) {
    const bool could_be_a_uid = account.name.find_first_not_of("0123456789") == std::string::npos;
    if (could_be_a_uid || is_runtime_link(parent, account.name, account.uid)) return {};
    if (symlinkat(runtime_directory_of(account.uid).c_str(), parent.fd.get(), account.name.c_str()) == 0) return {};
    return fail_errno("cannot make the link ", runtime_parent, '/', account.name);
}

// The path's last name must be one that no user can replace, or else the kernel's link for a descriptor.
void detach_all_at(const std::string& path) {
    constexpr int most_stacked = 1000;
    for (int count = 0; count < most_stacked; ++count) {
        // Otherwise the originals of a recursive bind mount would be unmounted along with their copies.
        if (const auto top = open_at(working_directory, path, O_PATH | O_NOFOLLOW))
            mount(nullptr, concat("/proc/thread-self/fd/", top->get()).c_str(), nullptr, MS_REC | MS_PRIVATE, nullptr);
        if (umount2(path.c_str(), MNT_DETACH | UMOUNT_NOFOLLOW) != 0) return;
    }
}

Result<> detach_mounts_beneath(const std::string& directory) {
    constexpr std::size_t longest_table = std::size_t{64} << 20U;
    const std::string table = TRY(read_if_present("/proc/thread-self/mountinfo", {}, longest_table)).value_or("");
    for (const std::string& point : mount_points_beneath(table, directory))
        if (const auto place = walk_to_place(point))
            detach_all_at(concat("/proc/thread-self/fd/", place->parent.fd.get(), '/', place->name));
    return {};
}

// What is not a directory, or is a third user's, was never ours. A FUSE mount refuses to say, and is detached.
bool is_foreign(const Directory& parent, const std::string& name, uid_t uid) {
    struct stat status{};
    if (fstatat(parent.fd.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) return false;
    return !S_ISDIR(status.st_mode) || (status.st_uid != uid && status.st_uid != 0);
}

std::string without_octal_escapes(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        const auto byte =
            text.size() >= 4 && text[0] == '\\' ? parse_integer<std::uint8_t>(text.substr(1, 3), 8) : std::nullopt;
        plain += byte ? static_cast<char>(*byte) : text[0];
        text.remove_prefix(byte ? 4 : 1);
    }
    return plain;
}

} // namespace

std::string runtime_directory_of(uid_t uid) {
    return concat(runtime_parent, '/', uid);
}

bool has_runtime_directory(uid_t uid) {
    struct stat status{};
    return lstat(runtime_directory_of(uid).c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == uid;
}

std::vector<std::string> mount_points_beneath(std::string_view mountinfo, std::string_view directory) {
    constexpr std::size_t mount_point_field = 4;
    std::vector<std::string> points;
    for (const std::string_view line : split_words(mountinfo, "\n")) {
        const auto fields = split(line, ' ');
        if (fields.size() <= mount_point_field) continue;
        std::string point = without_octal_escapes(fields[mount_point_field]);
        if (point.starts_with(concat(directory, '/'))) points.push_back(std::move(point));
    }
    // Outer ones first, since they may hide others.
    std::ranges::sort(points);
    return points;
}

Result<> provide_runtime_directory(const Account& account, Report& report) {
    const Ownership private_to_user{account.uid, account.gid, S_IRWXU};
    const Directory parent = TRY(enter_runtime_parent());
    const std::string name = concat(account.uid);
    if (mkdirat(parent.fd.get(), name.c_str(), 0) != 0 && errno != EEXIST)
        return fail_errno("cannot make ", runtime_directory_of(account.uid));

    Directory directory = TRY(enter_directory(parent, name));
    if (TRY(is_bare_mount_point(directory, account))) {
        if (TRY(mount_for_all_logins(parent, name, account))) {
            directory = TRY(enter_directory(parent, name));
        } else {
            TRY(remove_contents(directory.fd));
            TRY(hand_over(directory, private_to_user));
        }
    }
    if (directory.status.st_uid != account.uid)
        return fail(concat(directory.path, " belongs to uid ", directory.status.st_uid, ", not to ", account.name));
    if ((directory.status.st_mode & ALLPERMS) != private_to_user.mode) TRY(hand_over(directory, private_to_user));
    report.note_failure(link_by_name(parent, account));
    return {};
}

Result<> remove_runtime_directory(uid_t uid, const std::vector<std::string>& names, int seconds) {
    const Directory parent = TRY(enter_runtime_parent());
    for (const std::string& name : names)
        if (is_runtime_link(parent, name, uid) && unlinkat(parent.fd.get(), name.c_str(), 0) != 0)
            return fail_errno("cannot remove ", runtime_parent, '/', name);

    const std::string name = concat(uid);
    const std::string path = join_path(parent.path, name);
    if (is_foreign(parent, name, uid)) return {};
    // Unmounting serves this namespace alone; removing the mount point then detaches it in all the others.
    detach_all_at(path);
    if (unlinkat(parent.fd.get(), name.c_str(), AT_REMOVEDIR) == 0 || errno == ENOENT) return {};
    TRY(detach_mounts_beneath(path));
    return with_context(remove_tree(parent.fd, name, seconds), path);
}

} // namespace gatehouse::sessions
