#include "pam_namespace/home.hpp"

#include "base/strings.hpp"
#include "os/copy_tree.hpp"
#include "pam_namespace/settings.hpp"
#include "sdk/findings.hpp"

namespace gatehouse::pam_namespace {

bool is_home_of_user(const Login& login, const Polydir& polydir, const Directory& real) {
    if (polydir.rule.is_shared) return false;
    const auto home = split_words(login.user.home, "/");
    return home == split_words(polydir.path, "/") || home == split_words(real.path, "/");
}

Ownership ownership_of_home(const Login& login) {
    SettingReader reader(login.call);
    const mode_t mask = home_mask(reader);
    log_errors(login.call, reader.findings());
    return {login.user.uid, login.user.gid, ACCESSPERMS & ~mask};
}

Result<> copy_skeleton(const Login& login, const Directory& home) {
    auto skeleton = walk_to_directory("/etc/skel");
    if (!skeleton && skeleton.error().code == ENOENT) return {};
    const Directory source = TRY(std::move(skeleton));
    const CopyOwner owner{login.user.uid, login.user.gid, S_IWOTH};
    auto copied = with_context(copy_contents(source.fd, home.fd, owner), "cannot copy /etc/skel");
    // A policy that keeps login programs from writing in homes is no reason to refuse the login.
    if (copied || !login.selinux || copied.error().code != EACCES) return copied;
    login.call.log(Level::warning, quote(home.path), ": ", copied.error().message);
    return {};
}

} // namespace gatehouse::pam_namespace
