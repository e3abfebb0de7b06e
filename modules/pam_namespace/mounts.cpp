#include "mounts.hpp"

#include <gatehouse/mounts.hpp>
#include <gatehouse/scope_exit.hpp>

#include <fnmatch.h>
#include <sched.h>
#include <sys/mount.h>
#include <unistd.h>

#include <algorithm>
#include <climits>

namespace gatehouse::pam_namespace {
namespace {

constexpr std::string_view propagation_failure = "cannot keep the session's mounts from the host";

bool stop_propagation() {
    return mount(nullptr, "/", nullptr, MS_REC | MS_SLAVE, nullptr) == 0;
}

// Propagation is set on a mount's root, which the root of a chroot need not be. Joining one's own namespace leads to
// its real root.
Result<> stop_propagation_from_chroot() {
    const Fd root = TRY(open_at(working_directory, "/", O_PATH));
    const Fd here = TRY(open_at(working_directory, ".", O_PATH));
    const Fd own_namespace = TRY(open_at(working_directory, "/proc/thread-self/ns/mnt", O_RDONLY));
    // Nothing between leaving and returning may allocate, or otherwise end the function.
    const NoCancellation held;
    if (setns(own_namespace.get(), CLONE_NEWNS) != 0) return fail_errno("cannot reach the real root");
    const int code = stop_propagation() ? 0 : errno;
    if (fchdir(root.get()) != 0 || chroot(".") != 0 || fchdir(here.get()) != 0)
        return fail_errno("cannot return to the process's root");
    if (code != 0) return fail_code(code, "cannot set propagation");
    return {};
}

bool is_working_inside(const Directory& directory) {
    std::string here(PATH_MAX, '\0');
    if (getcwd(here.data(), here.size()) == nullptr) return false;
    return concat(here.c_str(), '/').starts_with(join_path(directory.path, ""));
}

} // namespace

bool has_other_threads() {
    // The kernel accepts this flag, and does nothing, exactly when the caller is the only thread.
    return unshare(CLONE_THREAD) != 0 && errno == EINVAL;
}

Result<> enter_own_mount_namespace() {
    if (unshare(CLONE_NEWNS) != 0)
        return with_status<void>(fail_errno("cannot make a mount namespace"), Status::service_err);
    if (stop_propagation()) return {};
    if (errno != EINVAL) return with_status<void>(fail_errno(propagation_failure), Status::service_err);
    return with_status(with_context(stop_propagation_from_chroot(), propagation_failure), Status::service_err);
}

Result<bool> unmount_directory(const Directory& directory) {
    if (!TRY(is_mount_root(directory.fd))) return false;
    if (is_working_inside(directory)) {
        const Fd parent = TRY(open_at(directory.fd, "..", O_PATH | O_DIRECTORY));
        if (fchdir(parent.get()) != 0) return fail_errno("cannot leave ", quote(directory.path));
    }
    return with_context(detach_mount(directory.fd), quote(directory.path));
}

namespace {

// Any user can make more entries that match, and the kernel limits the mounts of a namespace.
constexpr int most_entries_by_pattern = 256;

bool is_pattern(const std::string& listed) {
    return listed.find_first_of("*?[") != std::string::npos;
}

bool is_named(const Rule& rule, const std::string& name) {
    return !is_pattern(name) && std::ranges::find(rule.passthrough, name) != rule.passthrough.end();
}

// The plain names of the rule, whether or not they exist, and the entries that its patterns match.
Result<std::vector<std::string>> passthrough_names_in(const Rule& rule, const Directory& directory) {
    std::vector<std::string> names;
    if (std::ranges::any_of(rule.passthrough, is_pattern)) names = TRY(list_names(directory.fd));
    std::erase_if(names, [&](const std::string& name) {
        return std::ranges::none_of(rule.passthrough, [&](const std::string& listed) {
            return fnmatch(listed.c_str(), name.c_str(), FNM_PERIOD) == 0;
        });
    });
    for (const std::string& listed : rule.passthrough)
        if (!is_pattern(listed) && std::ranges::find(names, listed) == names.end()) names.push_back(listed);
    return names;
}

bool is_root_only_mode_0(const struct stat& status) {
    return status.st_uid == 0 && (status.st_mode & ACCESSPERMS) == 0;
}

// Only once the real entry is gone: removing a placeholder unmounts it in the user's other sessions.
void remove_placeholder_if_idle(const Directory& real, const Directory& mounted, const std::string& name) {
    struct stat status{};
    if (fstatat(real.fd.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW | AT_NO_AUTOMOUNT) == 0 || errno != ENOENT)
        return;
    if (fstatat(mounted.fd.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) return;
    if (is_root_only_mode_0(status))
        unlinkat(mounted.fd.get(), name.c_str(), S_ISDIR(status.st_mode) ? AT_REMOVEDIR : 0);
}

Result<Fd> open_placeholder(const Directory& mounted, const std::string& name, bool is_directory) {
    const int made =
        is_directory ? mkdirat(mounted.fd.get(), name.c_str(), 0) : mknodat(mounted.fd.get(), name.c_str(), S_IFREG, 0);
    if (made != 0 && errno != EEXIST) return fail_errno("cannot make a place for it");
    Fd placeholder = TRY(open_at(mounted.fd, name, O_PATH | O_NOFOLLOW));
    const mode_t mode = TRY(status_of(placeholder)).st_mode;
    if (S_ISLNK(mode) || S_ISDIR(mode) != is_directory) return fail("the instance has another kind of file there");
    return placeholder;
}

// Returns whether it was mounted.
Result<bool> mount_entry(const SessionLogin& login, const Directory& real, const Directory& mounted,
                         const std::string& name, bool by_pattern) {
    auto opened = open_at(real.fd, name, O_PATH | O_NOFOLLOW);
    if (!opened && opened.error().code == ENOENT) return false;
    const Fd entry = TRY(std::move(opened));
    // Another user's mount could stall the look at its owner.
    if (by_pattern && TRY(mount_id_of(entry)) != TRY(mount_id_of(real.fd))) return false;
    const struct stat status = TRY(status_of(entry));
    if (by_pattern && status.st_uid != 0 && status.st_uid != login.user.uid) return false;
    // An instance parent, or the placeholder of an outer session.
    if (is_root_only_mode_0(status)) return false;
    if (S_ISLNK(status.st_mode)) return fail("it is a link");
    TRY(bind_mount(entry, TRY(open_placeholder(mounted, name, S_ISDIR(status.st_mode)))));
    return true;
}

} // namespace

Result<> mount_passthrough_entries(const SessionLogin& login, const Rule& rule, const Directory& real,
                                   const Directory& mounted) {
    const auto in_instance = TRY(passthrough_names_in(rule, mounted));
    for (const std::string& name : in_instance) remove_placeholder_if_idle(real, mounted, name);

    int tried_by_pattern = 0;
    const auto names = TRY(passthrough_names_in(rule, real));
    for (const std::string& name : names) {
        const bool by_pattern = !is_named(rule, name);
        if (by_pattern && tried_by_pattern > most_entries_by_pattern) continue;
        const auto passed = mount_entry(login, real, mounted, name, by_pattern);
        if (passed.has_value() && !*passed) continue;
        const std::string shown = concat(rule.where.to_string(), ": ", quote(join_path(real.path, name)));
        if (passed.has_value())
            login.call.log(Level::debug, shown, " is kept");
        else
            login.call.log(Level::warning, shown, " is not kept: ", passed.error().message);
        if (by_pattern && ++tried_by_pattern == most_entries_by_pattern) {
            login.call.log(Level::warning, shown, " is the last that keep= passes by pattern");
            ++tried_by_pattern;
        }
    }
    return {};
}

} // namespace gatehouse::pam_namespace
