#include "pam_namespace/mount_namespace.hpp"

#include "base/scope_exit.hpp"
#include "os/mounts.hpp"

#include <sched.h>
#include <sys/mount.h>
#include <unistd.h>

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

} // namespace gatehouse::pam_namespace
