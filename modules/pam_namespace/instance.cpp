#include "instance.hpp"

#include "mounts.hpp"

#include <gatehouse/copy_tree.hpp>
#include <gatehouse/findings.hpp>
#include <gatehouse/helper.hpp>
#include <gatehouse/remove_tree.hpp>
#include <gatehouse/strings.hpp>

#include <linux/magic.h>
#include <sys/vfs.h>
#include <unistd.h>

namespace gatehouse::pam_namespace {
namespace {

// A new instance of the user's home is filled here and not by the init script, so that root is done with it before the
// user can reach it.

bool is_home_of_user(const SessionLogin& login, const Polydir& polydir, const Directory& real) {
    if (polydir.rule.is_shared) return false;
    const auto home = split_words(login.user.home, "/");
    return home == split_words(polydir.path, "/") || home == split_words(real.path, "/");
}

// The user's, with the mode that UMASK in login.defs leaves, and never world-writable.
Ownership ownership_of_home(const SessionLogin& login) {
    SettingReader reader;
    const mode_t mask = home_mask(login.settings, reader);
    log_errors(login.call, reader.findings());
    return {login.user.uid, login.user.gid, ACCESSPERMS & ~mask};
}

// Copies the skeleton into a directory that no user can enter yet.
Result<> copy_skeleton(const SessionLogin& login, const Directory& home) {
    auto skeleton = walk_to_directory(login.settings.skeleton.name());
    if (!skeleton && skeleton.error().code == ENOENT) return {};
    const Directory source = TRY(std::move(skeleton));
    const CopyOwner owner{login.user.uid, login.user.gid, S_IWOTH};
    auto copied =
        with_context(copy_contents(source.fd, home.fd, owner), concat("cannot copy ", login.settings.skeleton.name()));
    // A policy that keeps login programs from writing in homes is no reason to refuse the login.
    if (copied || !login.selinux || copied.error().code != EACCES) return copied;
    login.call.log(Level::warning, quote(home.path), ": ", copied.error().message);
    return {};
}

struct InitArguments {
    std::string polydir;
    std::string instance;
    bool is_new = false;
    // Whether only root can change what each path leads to.
    bool polydir_is_safe = false;
    bool instance_is_safe = false;
};

// The exec context is the one that the user's session is to have.
Result<Ending> run_in_own_domain(const SessionLogin& login, const Helper& helper) {
    const std::string of_session = login.selinux ? TRY(login.selinux->exec_context()) : "";
    if (of_session.empty()) return run_helper(helper);
    TRY(login.selinux->set_exec_context(""));
    auto ending = run_helper(helper);
    TRY(login.selinux->set_exec_context(of_session));
    return ending;
}

// An exit status other than 0 is logged. Death by a signal, or running out of time, is an error.
Result<> run_init_script(const SessionLogin& login, const std::string& script, const InitArguments& arguments) {
    const auto digit = [](bool flag) { return flag ? "1" : "0"; };
    const Helper helper{.arguments = {script, arguments.polydir, arguments.instance, digit(arguments.is_new),
                                      login.user.name, digit(arguments.polydir_is_safe),
                                      digit(arguments.instance_is_safe)},
                        .output = InheritOutput{},
                        .time_limit = std::chrono::seconds(*login.settings.init_timeout),
                        .uid = geteuid()};
    const Ending ending = TRY(run_in_own_domain(login, helper));
    if (ending.is_success()) return {};
    std::string account = concat("the init script ", quote(script), " failed: ", ending.to_string());
    if (ending.kind != Ending::Kind::exited) return fail(Status::session_err, std::move(account));
    login.call.log(Level::error, account);
    return {};
}

class InstanceSetup {
public:
    InstanceSetup(const SessionLogin& login, const Polydir& polydir, std::optional<std::string> script, Directory real)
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
        parent_ = TRY(open_instance_parent(login_, polydir_));
        const std::string stem(last_component(polydir_.prefix));
        if (rule_.method == Method::tmpdir) sweep_tmpdirs(login_.call, parent_, stem);
        acquired_ = TRY(rule_.method == Method::tmpdir ? make_tmpdir(login_.call, parent_, stem)
                                                       : acquire_for_login(login_, parent_, stem + identity.name));
        Directory& instance = acquired_.directory;
        if (acquired_.is_new) TRY(finish(instance, identity.label));

        TRY(bind_mount(instance.fd, real_.fd));
        Directory top = TRY(walk_to_directory(polydir_.path));
        if (!is_same_file(top.status, instance.status)) return moved();
        mounted_ = std::move(top);

        MountedInstance mounted = TRY(prepare({.instance = concat(parent_of_prefix(polydir_.prefix), name()),
                                               .is_new = acquired_.is_new,
                                               .instance_is_safe = script_ && is_safely_reached(instance)}));
        if (rule_.method == Method::tmpdir) mounted.tmpdir.emplace(parent_, acquired_);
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

    // Passthrough entries come last, so that a script which works on the whole instance cannot touch the real ones.
    Result<MountedInstance> prepare(InitArguments arguments) {
        arguments.polydir = polydir_.path;
        arguments.polydir_is_safe = mounted_->has_stable_path;
        login_.call.log(Level::debug, "mounted ", arguments.is_new ? "the new instance " : "the instance ",
                        quote(arguments.instance), " on ", quote(polydir_.path));
        if (script_) TRY(run_init_script(login_, *script_, arguments));
        TRY(mount_passthrough_entries(login_, rule_, real_, *mounted_));
        return MountedInstance{.polydir = polydir_.path, .root = mounted_->status};
    }

    void undo() const {
        if (mounted_)
            if (const auto detached = detach_mount(mounted_->fd); !detached.has_value())
                login_.call.log(detached.error());
        if (!acquired_.is_new) return;
        const auto discarded = discard_directory(parent_.fd, name(), acquired_.directory.fd, removal_seconds);
        if (!discarded) login_.call.log(Level::error, quote(acquired_.directory.path), ": ", discarded.error().message);
    }

    // The skeleton is part of the usual preparation, which noinit and iscript= replace.
    [[nodiscard]] bool wants_skeleton() const { return script_ && rule_.init_script.empty(); }

    [[nodiscard]] std::string name() const { return std::string(last_component(acquired_.directory.path)); }

    static bool is_safely_reached(const Directory& instance) {
        const auto again = walk_to_directory(instance.path);
        return again && again->has_stable_path && is_same_file(again->status, instance.status);
    }

    const SessionLogin& login_;
    const Polydir& polydir_;
    const Rule& rule_;
    std::optional<std::string> script_;
    Directory real_;
    Directory parent_;
    AcquiredDirectory acquired_;
    std::optional<Directory> mounted_;
};

} // namespace

Result<MountedInstance> mount_instance(const SessionLogin& login, const Polydir& polydir) {
    const Rule& rule = polydir.rule;
    auto script = TRY(find_init_script(rule, login.settings.config));
    if (!script && !rule.no_init && !rule.init_script.empty())
        login.call.log(Level::warning, rule.where.to_string(), ": there is no script ", quote(rule.init_script));
    Directory real = TRY(open_polydir(login, polydir));
    return InstanceSetup(login, polydir, std::move(script), std::move(real)).run();
}

} // namespace gatehouse::pam_namespace
