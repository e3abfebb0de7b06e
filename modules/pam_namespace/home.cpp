#include "pam_namespace/home.hpp"

#include "base/key_file.hpp"
#include "base/strings.hpp"
#include "os/copy_tree.hpp"

namespace gatehouse::pam_namespace {

bool is_home_of_user(const Login& login, const Polydir& polydir, const Directory& real) {
    if (polydir.rule.is_shared) return false;
    const auto home = split_words(login.user.home, "/");
    return home == split_words(polydir.path, "/") || home == split_words(real.path, "/");
}

Result<Ownership> ownership_of_home(const Account& user) {
    mode_t mask = S_IRWXG | S_IRWXO;
    if (const auto setting = TRY(find_key_in(login_defs_path, "UMASK"))) {
        const auto parsed = parse_integer<mode_t>(setting->value, 8);
        if (!parsed || *parsed > ACCESSPERMS)
            return fail(Status::session_err,
                        concat(setting->where.to_string(), ": UMASK needs an octal mask, not ", quote(setting->value)));
        mask = *parsed | S_IWOTH;
    }
    return Ownership{user.uid, user.gid, ACCESSPERMS & ~mask};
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
