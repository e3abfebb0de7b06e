#include <gatehouse/mounts.hpp>

#include <gatehouse/strings.hpp>

#include <linux/magic.h>
#include <sys/mount.h>
#include <sys/vfs.h>

namespace gatehouse {
namespace {

// A file system that a user serves must not be asked, as it need never answer.
constexpr int without_asking = AT_EMPTY_PATH | AT_STATX_DONT_SYNC;

// Filters that predate a system call refuse it with EPERM. A real lack of privilege fails the older call too.
bool is_unavailable_call(int code) {
    return code == ENOSYS || code == EPERM;
}

Result<std::string> path_in_proc(std::string_view folder, BorrowedFd fd) {
    struct statfs system{};
    // SELinux denies sshd the question. Only root can put anything else there.
    const bool is_proc = statfs("/proc", &system) == 0 ? system.f_type == PROC_SUPER_MAGIC : errno == EACCES;
    if (!is_proc) return fail_code(ENOSYS, "this needs /proc, which is not mounted");
    return concat("/proc/thread-self/", folder, '/', fd.get());
}

Result<std::uint64_t> mount_id_from_proc(BorrowedFd file) {
    constexpr std::size_t longest_description = 1U << 16U;
    const Fd description = TRY(open_at(working_directory, TRY(path_in_proc("fdinfo", file)), O_RDONLY));
    const std::string text = TRY(read_all(description, longest_description));
    for (const std::string_view line : split(text, '\n'))
        if (const auto value = after_prefix(line, "mnt_id:"))
            if (const auto id = parse_integer<std::uint64_t>(trim(*value))) return *id;
    return fail_code(ENOSYS, "cannot tell which mount a file is on");
}

Result<> attach_mount(BorrowedFd detached, BorrowedFd target) {
    if (move_mount(detached.get(), "", target.get(), "", MOVE_MOUNT_F_EMPTY_PATH | MOVE_MOUNT_T_EMPTY_PATH) != 0)
        return fail_errno("cannot mount");
    return {};
}

Result<> bind_by_descriptor(BorrowedFd source, BorrowedFd target) {
    const Fd tree(open_tree(source.get(), "", OPEN_TREE_CLONE | OPEN_TREE_CLOEXEC | AT_EMPTY_PATH));
    if (!tree) return fail_errno("cannot mount");
    return attach_mount(tree, target);
}

Result<> set_tmpfs_option(BorrowedFd context, std::string_view option) {
    const std::string key(before(option, '='));
    const bool is_flag = key.size() == option.size();
    const std::string value(is_flag ? "" : trim(option.substr(key.size() + 1), "\""));
    const int result = is_flag ? fsconfig(context.get(), FSCONFIG_SET_FLAG, key.c_str(), nullptr, 0)
                               : fsconfig(context.get(), FSCONFIG_SET_STRING, key.c_str(), value.c_str(), 0);
    if (result == 0) return {};
    const int code = errno;
    return fail_code(code, concat("cannot mount a tmpfs with ", quote(option)));
}

Result<> tmpfs_by_descriptor(BorrowedFd target, const TmpfsOptions& options) {
    const Fd context(fsopen("tmpfs", FSOPEN_CLOEXEC));
    if (!context) return fail_errno("cannot mount a tmpfs");
    TRY(set_tmpfs_option(context, "source=tmpfs"));
    for (const std::string_view option : split_words(options.data, ",")) TRY(set_tmpfs_option(context, option));
    if (fsconfig(context.get(), FSCONFIG_CMD_CREATE, nullptr, nullptr, 0) != 0)
        return fail_errno("cannot mount a tmpfs");
    const unsigned attributes = (options.nosuid ? MOUNT_ATTR_NOSUID : 0U) | (options.nodev ? MOUNT_ATTR_NODEV : 0U) |
                                (options.noexec ? MOUNT_ATTR_NOEXEC : 0U);
    const Fd tree(fsmount(context.get(), FSMOUNT_CLOEXEC, attributes));
    if (!tree) return fail_errno("cannot mount a tmpfs");
    return attach_mount(tree, target);
}

} // namespace

Result<std::uint64_t> mount_id_of(BorrowedFd file) {
    struct statx status{};
    if (statx(file.get(), "", without_asking, STATX_MNT_ID, &status) == 0 && (status.stx_mask & STATX_MNT_ID) != 0)
        return status.stx_mnt_id;
    return mount_id_from_proc(file);
}

Result<bool> is_mount_root(BorrowedFd directory) {
    struct statx status{};
    if (statx(directory.get(), "", without_asking, 0, &status) == 0 &&
        (status.stx_attributes_mask & STATX_ATTR_MOUNT_ROOT) != 0)
        return (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
    const Fd parent = TRY(open_at(directory, "..", O_PATH | O_DIRECTORY));
    return TRY(mount_id_of(parent)) != TRY(mount_id_of(directory));
}

Result<> bind_mount(BorrowedFd source, BorrowedFd target) {
    auto mounted = bind_by_descriptor(source, target);
    if (mounted || !is_unavailable_call(mounted.error().code)) return mounted;
    const std::string from = TRY(path_in_proc("fd", source));
    const std::string onto = TRY(path_in_proc("fd", target));
    if (mount(from.c_str(), onto.c_str(), nullptr, MS_BIND, nullptr) != 0) return fail_errno("cannot mount");
    return {};
}

Result<> mount_tmpfs(BorrowedFd target, const TmpfsOptions& options) {
    auto mounted = tmpfs_by_descriptor(target, options);
    if (mounted || !is_unavailable_call(mounted.error().code)) return mounted;
    const std::string onto = TRY(path_in_proc("fd", target));
    const auto flag_if = [](bool wanted, unsigned long flag) { return wanted ? flag : 0; };
    const unsigned long flags =
        flag_if(options.nosuid, MS_NOSUID) | flag_if(options.nodev, MS_NODEV) | flag_if(options.noexec, MS_NOEXEC);
    if (mount("tmpfs", onto.c_str(), "tmpfs", flags, options.data.c_str()) != 0)
        return fail_errno("cannot mount a tmpfs");
    return {};
}

Result<bool> detach_mount(BorrowedFd directory) {
    if (!TRY(is_mount_root(directory))) return false;
    const std::string path = TRY(path_in_proc("fd", directory));
    if (umount2(path.c_str(), MNT_DETACH) != 0) return fail_errno("cannot unmount");
    return true;
}

} // namespace gatehouse
