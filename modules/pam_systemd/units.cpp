#include "pam_systemd/units.hpp"

#if GATEHOUSE_SYSTEMD

#include "base/files.hpp"
#include "pam_systemd/cgroup.hpp"

#include <unistd.h>

#include <csignal>

namespace gatehouse::pam_systemd {
namespace {

constexpr BusObject service_manager{"org.freedesktop.systemd1", "/org/freedesktop/systemd1",
                                    "org.freedesktop.systemd1.Manager"};

std::string slice_of(uid_t uid) {
    return concat("user-", uid, ".slice");
}

std::string runtime_unit_of(uid_t uid) {
    return concat("user-runtime-dir@", uid, ".service");
}

std::string new_unit_name(std::string_view purpose, uid_t uid, std::string_view kind) {
    const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
    return concat("pam-", purpose, '-', uid, '-', gettid(), '-', now, '.', kind);
}

Result<> wait_until_active(Bus& bus, const std::string& unit) {
    Reply found = TRY(bus.call(service_manager, "GetUnit", "s", unit.c_str()));
    BusObject object{service_manager.service, "", "org.freedesktop.systemd1.Unit"};
    TRY(found.read("o", &object.path));
    Deadline deadline(bus.patience());
    do {
        const std::string state = TRY(bus.text_property(object, "ActiveState"));
        if (state == "active") return {};
        if (state == "failed") return fail(concat(unit, " failed"));
    } while (deadline.pause());
    return fail_code(ETIMEDOUT, concat(unit, " has not started"));
}

// Each property is its name, its signature and its values.
template <typename... Values>
Result<> start_unit(Bus& bus, const std::string& unit, const char* description, int count, Values... properties) {
    constexpr int auxiliary_units = 0;
    TRY(bus.call(service_manager, "StartTransientUnit", "ssa(sv)a(sa(sv))", unit.c_str(), "fail", count + 2, //
                 "Description", "s", description, "CollectMode", "s", "inactive-or-failed", properties...,
                 auxiliary_units));
    return wait_until_active(bus, unit);
}

} // namespace

Result<> unless_gone(const Bus& bus, Result<Reply> reply) {
    for (const char* gone : {"org.freedesktop.login1.NoSuchSession", "org.freedesktop.login1.NoSuchUser",
                             "org.freedesktop.systemd1.NoSuchUnit"})
        if (bus.was_refused_with(gone)) return {};
    // A unit outlasts its control group for a moment.
    if (reply || reply.error().code == ENOENT || reply.error().code == ESRCH) return {};
    return Failure(std::move(reply.error()));
}

// systemd removes the directory once no unit needs it. This one ends when its input does, even after a crash.
Result<Fd> lease_runtime_directory(Bus& bus, uid_t uid) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return fail_errno("cannot make a pipe");
    const Fd input(ends[0]);
    Fd lease(ends[1]);
    const std::string needed = runtime_unit_of(uid);
    TRY(start_unit(bus, new_unit_name("lease", uid, "service"), "Use of a runtime directory", 5, //
                   "Requires", "as", 1, needed.c_str(),                                          //
                   "After", "as", 1, needed.c_str(),                                             //
                   "ExecStart", "a(sasb)", 1, "/bin/cat", 1, "cat", 0,                           //
                   "StandardInputFileDescriptor", "h", input.get(),                              //
                   "StandardOutput", "s", "null"));
    return lease;
}

Result<> enter_user_scope(Bus& bus, uid_t uid) {
    const std::string needed = runtime_unit_of(uid);
    return start_unit(bus, new_unit_name("user", uid, "scope"), "Login outside any session", 4, //
                      "Requires", "as", 1, needed.c_str(),                                      //
                      "After", "as", 1, needed.c_str(),                                         //
                      "Slice", "s", slice_of(uid).c_str(),                                      //
                      "PIDs", "au", 1, getpid());
}

Result<> strike_scope(uid_t uid, std::string_view scope) {
    for (const char* mount : {"/sys/fs/cgroup", "/sys/fs/cgroup/unified"}) {
        const Cgroup group = Cgroup(mount).child("user.slice").child(slice_of(uid)).child(scope);
        if (!group.has("cgroup.kill")) continue;
        if (TRY(group.holds_this_process()) && !Cgroup(mount).admit_this_process()) continue;
        if (auto killed = group.write("cgroup.kill", "1"); group.exists()) return killed;
    }
    return {};
}

Result<> kill_user_scopes(Bus& bus, uid_t uid) {
    const std::string pattern = concat("pam-user-", uid, "-*.scope");
    Reply units = TRY(bus.call(service_manager, "ListUnitsByPatterns", "asas", 1, "active", 1, pattern.c_str()));
    TRY(units.enter_array("(ssssssouso)"));
    const char* unit = "";
    constexpr void* skip = nullptr;
    while (TRY(units.read("(ssssssouso)", &unit, skip, skip, skip, skip, skip, skip, skip, skip, skip))) {
        TRY(strike_scope(uid, unit));
        TRY(unless_gone(bus, bus.call(service_manager, "KillUnit", "ssi", unit, "all", SIGKILL)));
    }
    return {};
}

Result<> leave_user_slice(Bus& bus, uid_t uid) {
    const auto membership = TRY(read_if_present("/proc/self/cgroup"));
    if (membership && membership->find(concat('/', slice_of(uid), '/')) == std::string::npos) return {};
    return start_unit(bus, new_unit_name("logout", uid, "scope"), "Logout", 1, "PIDs", "au", 1, getpid());
}

Result<> limit_user_slice(Bus& bus, uid_t uid, const Limits& limits) {
    constexpr int until_reboot = 1;
    for (const auto& [property, value] :
         {std::pair("MemoryMax", limits.memory_bytes), std::pair("TasksMax", limits.tasks),
          std::pair("CPUWeight", limits.cpu_weight)})
        if (value)
            TRY(bus.call(service_manager, "SetUnitProperties", "sba(sv)", slice_of(uid).c_str(), until_reboot, 1,
                         property, "t", *value));
    return {};
}

} // namespace gatehouse::pam_systemd

#endif
