#include "pam_systemd/runtime_directory.hpp"

#include "base/strings.hpp"
#include "os/mounts.hpp"
#include "os/remove_tree.hpp"
#include "pam_systemd/home_namespace.hpp"

#include <sys/mount.h>
#include <unistd.h>

#include <algorithm>

namespace gatehouse::pam_systemd {
namespace {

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
    const auto home = HomeNamespace::find(parent);
    if (!home)
        return mount_tmpfs(TRY(enter_directory(parent, name)).fd, {.nosuid = true, .nodev = true, .data = options})
            .has_value();

    auto shared = home->share_tmpfs(name, options);
    if (!shared && !home->has_mount_at(name)) return false;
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

Result<> provide_runtime_directory(const Account& account, Journal& journal) {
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
    journal.tolerate(link_by_name(parent, account));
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

} // namespace gatehouse::pam_systemd
