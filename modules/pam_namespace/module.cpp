// Gives a session its own instances of directories such as /tmp, in a mount namespace of its own.
#include <gatehouse/declaration.hpp>

#include "instance.hpp"
#include "mounts.hpp"

#include <unistd.h>

#include <algorithm>

namespace gatehouse::pam_namespace {
namespace {

// The mounts of one session, from its opening to its close.
class Session {
public:
    /// Moves the calling thread to a new mount namespace. On failure the earlier lines' mounts stay, so that a user
    /// who makes a line fail does not get the real directories of the others; only tmpdirs go.
    Result<> open(const SessionLogin& login, const Plan& plan);

    /// Removes the tmpdirs, and logs what it cannot do.
    void close(const ModuleCall& call, bool unmount_all) { release_from(0, call, unmount_all); }

private:
    void release_from(std::size_t first, const ModuleCall& call, bool unmount_all);

    std::vector<MountedInstance> mounted_;
};

// Names the line, and tells a directory that is not as the line says from a failure of the system.
template <typename T>
Result<T> attribute_to(const Rule& rule, Result<T> result) {
    if (result) return result;
    Error& error = result.error();
    if (error.where.file.empty()) error.where = rule.where;
    const std::array faults_of_layout{ENOENT, ENOTDIR, ELOOP, EINVAL, ESTALE, ENAMETOOLONG};
    const bool is_layout = std::ranges::find(faults_of_layout, error.code) != faults_of_layout.end();
    return with_status(std::move(result), is_layout ? Status::session_err : Status::service_err);
}

Result<> unmount_inherited(const ModuleCall& call, const Polydir& polydir) {
    const bool was_mounted = TRY(unmount_directory(TRY(walk_to_directory(polydir.path))));
    call.log(Level::debug, was_mounted ? "unmounted " : "nothing is mounted on ", quote(polydir.path));
    return {};
}

Result<> unmount_if_still_there(const MountedInstance& instance) {
    const Directory top = TRY(walk_to_directory(instance.polydir));
    if (!is_same_file(top.status, instance.root))
        return fail(concat(quote(instance.polydir), " no longer shows this session's instance, and is left as it is"));
    std::ignore = TRY(unmount_directory(top));
    return {};
}

void log_if_failed(const ModuleCall& call, const Result<>& result) {
    if (!result) call.log(Level::error, result.error().to_string());
}

Result<> Session::open(const SessionLogin& login, const Plan& plan) {
    if (has_other_threads())
        login.call.log(Level::warning, "the process has several threads; only the calling one enters the namespace");
    TRY(enter_own_mount_namespace());
    for (const Polydir& polydir : plan.to_unmount)
        TRY(attribute_to(polydir.rule, unmount_inherited(login.call, polydir)));

    const std::size_t first = mounted_.size();
    mounted_.reserve(first + plan.to_mount.size());
    for (const Polydir& polydir : plan.to_mount) {
        auto instance = attribute_to(polydir.rule, mount_instance(login, polydir));
        if (!instance) release_from(first, login.call, false);
        mounted_.push_back(TRY(std::move(instance)));
    }
    return {};
}

void Session::release_from(std::size_t first, const ModuleCall& call, bool unmount_all) {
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

constexpr const char* session_key = "gatehouse.pam_namespace.session";

Result<Account> session_user(ModuleCall& call) {
    if (!call.item(Item::user)) return fail(Status::session_err, "the application has named no user");
    Account user = TRY(call.account());
    if (!is_plain_name(user.name))
        return fail(Status::session_err, concat("the user name ", quote(user.name), " cannot be part of a path"));
    return user;
}

Result<Account> requesting_user(const ModuleCall& call) {
    const std::string_view name = call.item(Item::remote_user).value_or("");
    auto account = TRY(name.empty() ? find_account(getuid()) : find_account(name));
    if (!account)
        return fail(
            Status::user_unknown,
            concat("the requesting user, ", name.empty() ? concat("uid ", getuid()) : "PAM_RUSER", ", is unknown"));
    return std::move(*account);
}

Outcome open_namespace(const Settings& settings, ModuleCall& call) {
    const auto selinux = TRY(Selinux::load_if_enabled());
    if (!selinux && settings.require_selinux) return fail(Status::session_err, "SELinux is required, and is off");
    Account user = TRY(session_user(call));
    Account requester = TRY(requesting_user(call));
    const SessionLogin login{settings, call, std::move(user), std::move(requester), selinux};

    const Plan plan = TRY(make_plan(login));
    if (plan.to_mount.empty() && plan.to_unmount.empty()) return Status::success;
    if (call.kept<Session>(session_key) == nullptr) TRY(call.keep(session_key, Session()));
    TRY(call.kept<Session>(session_key)->open(login, plan));
    return Status::success;
}

} // namespace

struct Namespace {
    static constexpr About about{.summary = "gives the session private directories", .role = Role::helper};
    using Settings = pam_namespace::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        return check_rule(settings, host, rule);
    }

    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        return with_status(open_namespace(settings, call), Status::service_err);
    }

    static Outcome close_session(const Settings& settings, ModuleCall& call) {
        if (auto* const session = call.kept<Session>(session_key)) session->close(call, settings.unmount_on_close);
        return Status::success;
    }
};

} // namespace gatehouse::pam_namespace

GATEHOUSE_DECLARE(pam_namespace, gatehouse::pam_namespace::Namespace, open_session, close_session)
