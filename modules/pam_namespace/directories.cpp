#include "pam_namespace/directories.hpp"

#include "base/scope_exit.hpp"
#include "pam_namespace/mount_namespace.hpp"

#include <unistd.h>

namespace gatehouse::pam_namespace {
namespace {

// No other thread sees the change: entering a mount namespace gave this one a umask of its own.
mode_t thread_umask() {
    const mode_t mask = umask(ACCESSPERMS);
    umask(mask);
    return mask;
}

Result<Directory> create_polydir(const Login& login, const Polydir& polydir) {
    const Place place = TRY(walk_to_place(polydir.path));
    Claim claim = TRY(claim_for(login, place.parent, place.name));
    if (!claim.is_new) return std::move(claim.directory);
    ScopeExit undo([&] { unlinkat(place.parent.fd.get(), place.name.c_str(), AT_REMOVEDIR); });
    const std::string label = login.selinux ? TRY(login.selinux->default_label(place.path(), S_IFDIR)) : "";
    const Fd opened = TRY(open_and_label(login, claim.directory, label));
    const mode_t mode = polydir.rule.create->mode.value_or(ACCESSPERMS & ~thread_umask());
    TRY(hand_over(claim.directory, opened, {polydir.owner, polydir.group, mode}));
    undo.dismiss();
    return std::move(claim.directory);
}

Result<Directory> find_or_make_parent(std::string_view path) {
    auto found = walk_to_directory(path);
    if (found || found.error().code != ENOENT) return found;
    const Place place = TRY(walk_to_place(path));
    if (mkdirat(place.parent.fd.get(), place.name.c_str(), 0) != 0 && errno != EEXIST)
        return fail_errno("cannot make ", quote(path));
    return enter_directory(place.parent, place.name);
}

} // namespace

Result<Directory> reach_polydir(const Login& login, const Polydir& polydir) {
    auto found = walk_to_directory(polydir.path);
    // What outlives a session still has that session's removed tmpdir here, and nothing can be mounted on it.
    if (found && found->status.st_nlink == 0 && TRY(unmount_directory(*found))) found = walk_to_directory(polydir.path);
    const bool is_missing = found ? is_unfinished(*found) : found.error().code == ENOENT;
    if (is_missing && polydir.rule.create) return create_polydir(login, polydir);
    return found;
}

Result<Directory> reach_instance_parent(const Login& login, const Polydir& polydir) {
    Directory parent = TRY(find_or_make_parent(parent_of_prefix(polydir.prefix)));
    if (polydir.rule.ignores_parent_mode || login.call.has("ignore_instance_parent_mode")) return parent;
    const auto refuse = [&](const std::string& fault) {
        return fail(Status::session_err, concat("the instance parent ", quote(parent.path), fault));
    };
    if (parent.status.st_uid != 0) return refuse(concat(" belongs to uid ", parent.status.st_uid, ", not to root"));
    if (const mode_t mode = parent.status.st_mode & ACCESSPERMS; mode != 0)
        return refuse(printed(" has mode %03o, not 000", mode));
    return parent;
}

Result<Claim> claim_for(const Login& login, const Directory& parent, const std::string& name) {
    constexpr int seconds_besides_script = 30;
    return claim_directory(parent, name, login.init_seconds + seconds_besides_script);
}

Result<Fd> open_and_label(const Login& login, const Directory& directory, const std::string& label) {
    Fd fd = TRY(open_for_changes(directory));
    if (login.selinux && !label.empty())
        TRY(with_status(with_context(login.selinux->set_label(fd, label), quote(directory.path)), Status::service_err));
    return fd;
}

} // namespace gatehouse::pam_namespace
