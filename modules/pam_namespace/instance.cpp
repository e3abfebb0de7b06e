#include "pam_namespace/instance.hpp"

#include "base/strings.hpp"
#include "os/remove_tree.hpp"
#include "pam_namespace/directories.hpp"
#include "pam_namespace/home.hpp"
#include "pam_namespace/init_script.hpp"
#include "pam_namespace/keep.hpp"
#include "pam_namespace/naming.hpp"

#include <linux/magic.h>
#include <sys/vfs.h>

namespace gatehouse::pam_namespace {
namespace {

class InstanceSetup {
public:
    InstanceSetup(const Login& login, const Polydir& polydir, std::optional<std::string> script, Directory real)
        : login_(login), polydir_(polydir), rule_(polydir.rule), script_(std::move(script)), real_(std::move(real)) {}

    Result<MountedInstance> run() {
        auto mounted = rule_.method == Method::tmpfs ? use_tmpfs() : use_directory();
        if (!mounted) undo();
        return mounted;
    }

private:
    Result<MountedInstance> use_tmpfs() {
        TRY(mount_tmpfs(real_.fd, rule_.mount_options));
        mounted_ = TRY(enter_new_tmpfs());
        if (is_home_of_user(login_, polydir_, real_)) {
            if (wants_skeleton()) {
                TRY(hand_over(*mounted_, {.mode = S_IRWXU}));
                TRY(copy_skeleton(login_, *mounted_));
            }
            if (wants_skeleton() || (mounted_->status.st_mode & S_IWOTH) != 0)
                TRY(hand_over(*mounted_, ownership_of_home(login_)));
        }
        return prepare({.instance = "tmpfs", .is_new = true});
    }

    Result<MountedInstance> use_directory() {
        const InstanceIdentity identity = TRY(identify_instance(login_, polydir_, real_));
        parent_ = TRY(reach_instance_parent(login_, polydir_));
        const std::string stem(last_component(polydir_.prefix));
        if (rule_.method == Method::tmpdir) sweep_tmpdirs(login_.call, parent_, stem);
        claim_ = TRY(rule_.method == Method::tmpdir ? claim_tmpdir(login_.call, parent_, stem)
                                                    : claim_for(login_, parent_, stem + identity.name));
        Directory& instance = claim_.directory;
        if (claim_.is_new) TRY(finish(instance, identity.label));

        TRY(bind_mount(instance.fd, real_.fd));
        Directory top = TRY(walk_to_directory(polydir_.path));
        if (!is_same_file(top.status, instance.status)) return moved();
        mounted_ = std::move(top);

        MountedInstance mounted = TRY(prepare({.instance = concat(parent_of_prefix(polydir_.prefix), name()),
                                               .is_new = claim_.is_new,
                                               .instance_is_safe = script_ && is_safely_reached(instance)}));
        if (rule_.method == Method::tmpdir) mounted.tmpdir.emplace(parent_, claim_);
        return mounted;
    }

    // A mount hides behind the descriptor it was made on, so the way onto it is a second walk, which is checked.
    [[nodiscard]] Result<Directory> enter_new_tmpfs() const {
        Directory top = TRY(walk_to_directory(polydir_.path));
        struct statfs system{};
        // SELinux may deny the question.
        const bool is_tmpfs = fstatfs(top.fd.get(), &system) == 0 ? system.f_type == TMPFS_MAGIC : errno == EACCES;
        const bool is_ours = is_tmpfs && top.status.st_dev != real_.status.st_dev && TRY(is_mount_root(top.fd)) &&
                             top.status.st_nlink == 2;
        if (!is_ours) return moved();
        return top;
    }

    [[nodiscard]] Failure moved() const {
        return fail(Status::session_err, concat(quote(polydir_.path), " does not lead to what was just mounted on it"));
    }

    Result<> finish(Directory& instance, const std::string& label) const {
        const Fd opened = TRY(open_and_label(login_, instance, label));
        Ownership ownership{real_.status.st_uid, real_.status.st_gid, real_.status.st_mode};
        if (is_home_of_user(login_, polydir_, real_)) {
            ownership.mode &= ~mode_t{S_IWOTH};
            if (wants_skeleton()) {
                ownership = ownership_of_home(login_);
                TRY(copy_skeleton(login_, instance));
            }
        }
        return hand_over(instance, opened, ownership);
    }

    // Kept entries come last, so that a script which works on the whole instance cannot touch the real ones.
    Result<MountedInstance> prepare(InitArguments arguments) {
        arguments.polydir = polydir_.path;
        arguments.polydir_is_safe = mounted_->has_stable_path;
        login_.call.log(Level::debug, "mounted ", arguments.is_new ? "the new instance " : "the instance ",
                        quote(arguments.instance), " on ", quote(polydir_.path));
        if (script_) TRY(run_init_script(login_, *script_, arguments));
        TRY(pass_kept_entries(login_, rule_, real_, *mounted_));
        return MountedInstance{.polydir = polydir_.path, .root = mounted_->status};
    }

    void undo() const {
        if (mounted_)
            if (const auto detached = detach_mount(mounted_->fd); !detached) login_.call.log(detached.error());
        if (!claim_.is_new) return;
        const auto discarded = discard_directory(parent_.fd, name(), claim_.directory.fd, removal_seconds);
        if (!discarded) login_.call.log(Level::error, quote(claim_.directory.path), ": ", discarded.error().message);
    }

    // The skeleton is part of the usual preparation, which noinit and iscript= replace.
    [[nodiscard]] bool wants_skeleton() const { return script_ && rule_.init_script.empty(); }

    [[nodiscard]] std::string name() const { return std::string(last_component(claim_.directory.path)); }

    static bool is_safely_reached(const Directory& instance) {
        const auto again = walk_to_directory(instance.path);
        return again && again->has_stable_path && is_same_file(again->status, instance.status);
    }

    const Login& login_;
    const Polydir& polydir_;
    const Rule& rule_;
    std::optional<std::string> script_;
    Directory real_;
    Directory parent_;
    Claim claim_;
    std::optional<Directory> mounted_;
};

} // namespace

Result<MountedInstance> mount_instance(const Login& login, const Polydir& polydir) {
    const Rule& rule = polydir.rule;
    auto script = TRY(find_init_script(rule));
    if (!script && !rule.no_init && !rule.init_script.empty())
        login.call.log(Level::warning, rule.where.to_string(), ": there is no script ", quote(rule.init_script));
    Directory real = TRY(reach_polydir(login, polydir));
    return InstanceSetup(login, polydir, std::move(script), std::move(real)).run();
}

} // namespace gatehouse::pam_namespace
