#include "pam_namespace/session.hpp"

#include "pam_namespace/mount_namespace.hpp"

#include <algorithm>

namespace gatehouse::pam_namespace {
namespace {

// Names the line, and tells a directory that is not as the line says from a failure of the system.
template <typename T>
Result<T> blame(const Rule& rule, Result<T> result) {
    if (result) return result;
    Error& error = result.error();
    if (error.where.file.empty()) error.where = rule.where;
    const std::array faults_of_layout{ENOENT, ENOTDIR, ELOOP, EINVAL, ESTALE, ENAMETOOLONG};
    const bool is_layout = std::ranges::find(faults_of_layout, error.code) != faults_of_layout.end();
    return with_status(std::move(result), is_layout ? Status::session_err : Status::service_err);
}

Result<> unmount_inherited(const Call& call, const Polydir& polydir) {
    const bool was_mounted = TRY(unmount_directory(TRY(walk_to_directory(polydir.path))));
    call.log(Level::debug, was_mounted ? "unmounted " : "nothing is mounted on ", quote(polydir.path));
    return {};
}

Result<> unmount_if_still_there(const MountedInstance& instance) {
    const Directory top = TRY(walk_to_directory(instance.polydir));
    if (!is_same_file(top.status, instance.root))
        return fail(concat(quote(instance.polydir), " no longer shows this session's instance, and is left as it is"));
    TRY(unmount_directory(top));
    return {};
}

void log_if_failed(const Call& call, const Result<>& result) {
    if (!result) call.log(Level::error, result.error().to_string());
}

} // namespace

Result<> Session::open(const Login& login, const Plan& plan) {
    if (has_other_threads())
        login.call.log(Level::warning, "the process has several threads; only the calling one enters the namespace");
    TRY(enter_own_mount_namespace());
    for (const Polydir& polydir : plan.to_unmount) TRY(blame(polydir.rule, unmount_inherited(login.call, polydir)));

    const std::size_t first = mounted_.size();
    mounted_.reserve(first + plan.to_mount.size());
    for (const Polydir& polydir : plan.to_mount) {
        auto instance = blame(polydir.rule, mount_instance(login, polydir));
        if (!instance) release_from(first, login.call, false);
        mounted_.push_back(TRY(std::move(instance)));
    }
    return {};
}

void Session::release_from(std::size_t first, const Call& call, bool unmount_all) {
    // What outlives the session must not find the real directory, so a tmpdir is unmounted in a copy of the namespace.
    bool has_copy = false;
    const auto unmount = [&](const MountedInstance& instance) -> Result<> {
        if (!unmount_all && !has_copy) TRY(enter_own_mount_namespace());
        has_copy = true;
        return unmount_if_still_there(instance);
    };
    for (; mounted_.size() > first; mounted_.pop_back()) {
        const MountedInstance& instance = mounted_.back();
        if (unmount_all || instance.tmpdir) log_if_failed(call, unmount(instance));
        if (instance.tmpdir) log_if_failed(call, instance.tmpdir->remove());
    }
}

} // namespace gatehouse::pam_namespace
