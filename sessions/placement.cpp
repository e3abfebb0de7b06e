#include "placement.hpp"

#include <gatehouse/files.hpp>
#include <gatehouse/strings.hpp>

#include <linux/magic.h>
#include <sys/vfs.h>

namespace gatehouse::sessions {
namespace {

constexpr const char* cgroup_mounts = "/sys/fs/cgroup";

std::optional<Hierarchy> hierarchy_at(const std::string& directory, std::string_view label) {
    struct statfs system{};
    struct stat status{};
    if (statfs(directory.c_str(), &system) != 0 || stat(directory.c_str(), &status) != 0) return std::nullopt;
    const bool is_v2 = system.f_type == CGROUP2_SUPER_MAGIC;
    if (!is_v2 && system.f_type != CGROUP_SUPER_MAGIC) return std::nullopt;
    return Hierarchy{Cgroup(directory), Cgroup(directory), status.st_dev, is_v2, std::string(is_v2 ? "" : label)};
}

std::optional<Hierarchy> usual_hierarchy() {
    for (const char* place : {"", "/systemd", "/unified"})
        if (auto found = hierarchy_at(concat(cgroup_mounts, place), "name=systemd")) return found;
    return std::nullopt;
}

std::optional<Hierarchy> hierarchy_around(const std::string& directory) {
    auto found = hierarchy_at(directory, "name=systemd");
    while (found) {
        const auto above = hierarchy_at(found->mount.parent().path(), found->label);
        if (!above || above->device != found->device) break;
        found->mount = above->mount;
    }
    return found;
}

bool could_be_kernel_file(std::string_view name) {
    if (name == "tasks" || name == "notify_on_release" || name == "release_agent") return true;
    const std::string_view owner = before(name, '.');
    return owner != name && (owner == "cgroup" || owner == "irq" || std::ranges::count(controller_names, owner) != 0);
}

} // namespace

std::string group_name_for(std::string_view user) {
    const std::string_view stem = user.substr(std::min(user.find_first_not_of('_'), user.size()));
    return concat(could_be_kernel_file(stem) ? "_" : "", user);
}

std::optional<std::string_view> path_in_membership(std::string_view membership, std::string_view label) {
    for (const std::string_view line : split_words(membership, "\n")) {
        const auto fields = split(line, ':');
        if (fields.size() < 3 || std::ranges::count(split(fields[1], ','), label) == 0) continue;
        const std::string_view path = line.substr(fields[0].size() + fields[1].size() + 2);
        if (!path.starts_with('/') || std::ranges::count(split(path, '/'), "..") != 0) return std::nullopt;
        return path == "/" ? "" : path;
    }
    return std::nullopt;
}

Cgroup Hierarchy::group_of_user(std::string_view name) const {
    return base.child("user").child(group_name_for(name));
}

Result<std::optional<Cgroup>> Hierarchy::group_of_this_process() const {
    const std::string membership = TRY(read_if_present("/proc/self/cgroup")).value_or("");
    const auto path = path_in_membership(membership, label);
    if (!path) return std::nullopt;
    return Cgroup(concat(mount.path(), *path));
}

Result<Hierarchies> Hierarchies::find(const std::string& root) {
    Hierarchies found;
    if (const auto chosen = hierarchy_around(root)) {
        found.tracking_ = *chosen;
        found.subtree_ = root.substr(chosen->mount.path().size());
        return found;
    }
    const auto usual = usual_hierarchy();
    if (!usual) return fail(concat("neither cgroup v2 nor name=systemd is mounted under ", cgroup_mounts));
    found.tracking_ = *usual;
    found.tracking_.base = Cgroup(usual->mount.path() + root);
    found.subtree_ = root;
    if (!found.tracking_.base.exists())
        return fail(
            concat("cgroup-root=", root, " is neither a group in ", usual->mount.path(), " nor a group's directory"));
    return found;
}

std::optional<Hierarchy> Hierarchies::beside(std::string_view directory, std::string_view label) const {
    auto found = hierarchy_at(concat(cgroup_mounts, '/', directory), label);
    // A v2 directory of such a name is a mere group of the hierarchy mounted above it.
    if (!found || found->is_v2 != label.empty()) return std::nullopt;
    found->base = Cgroup(found->mount.path() + subtree_);
    return found->base.exists() ? found : std::nullopt;
}

std::optional<Hierarchy> Hierarchies::freezer() const {
    if (tracking_.is_v2) return std::nullopt;
    const auto unified = beside("unified", "");
    return unified ? unified : beside("freezer", "freezer");
}

Result<std::optional<Hierarchy>> Hierarchies::with_controller(const std::string& name) const {
    if (auto v1 = beside(name == "io" ? "blkio" : name, name == "io" ? "blkio" : name)) return v1;
    auto v2 = tracking_.is_v2 ? tracking_ : beside("unified", "");
    if (v2 && TRY(v2->base.lists("cgroup.controllers", name))) return v2;
    return std::nullopt;
}

namespace {

std::vector<std::string> controllers_for(const Limits& limits) {
    std::vector<std::string> names;
    if (limits.memory_bytes) names.emplace_back("memory");
    if (limits.tasks) names.emplace_back("pids");
    if (limits.cpu_weight) names.emplace_back("cpu");
    return names;
}

// Another user's logout may remove the group of all users between two steps.
Result<> make_user_group(const Cgroup& group) {
    constexpr int most_attempts = 100;
    Result<> made;
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
        made = group.parent().make().and_then([&] { return group.make(); });
        if (made || (made.error().code != ENOENT && made.error().code != ENODEV)) break;
    }
    return made;
}

Result<> enable_for_children(const Cgroup& group, const std::string& controller) {
    if (TRY(group.lists("cgroup.subtree_control", controller))) return {};
    auto enabled = group.write("cgroup.subtree_control", concat('+', controller));
    if (!enabled && enabled.error().code == EBUSY)
        enabled.error().message += "; move its own processes into a child group first";
    return enabled;
}

Result<> apply_limit(const Cgroup& group, bool is_v2, std::string_view controller, const Limits& limits) {
    const auto maximum = [](std::uint64_t value, const char* none) {
        return value == unlimited ? none : concat(value);
    };
    if (controller == "pids" && limits.tasks) return group.write("pids.max", maximum(*limits.tasks, "max"));
    if (controller == "memory" && limits.memory_bytes)
        return is_v2 ? group.write("memory.max", maximum(*limits.memory_bytes, "max"))
                     : group.write("memory.limit_in_bytes", maximum(*limits.memory_bytes, "-1"));
    // The default is a weight of 100, or 1024 shares.
    if (controller == "cpu" && limits.cpu_weight)
        return is_v2 ? group.write("cpu.weight", concat(*limits.cpu_weight))
                     : group.write("cpu.shares", concat(*limits.cpu_weight * 1024 / 100));
    return {};
}

} // namespace

Result<Placement> Placement::plan(const LoginOptions& options, const std::string& user, Report& report) {
    const Hierarchies hierarchies = TRY(Hierarchies::find(options.cgroup_root));
    Placement placement;
    placement.user_ = user;
    placement.limits_ = options.limits;
    TRY(placement.target_in(hierarchies.tracking(), Role::tracking));
    if (const auto freezer = hierarchies.freezer()) TRY(placement.target_in(*freezer, Role::freezer));
    for (const std::string& name : controllers_for(options.limits))
        if (!TRY(placement.add_controller(hierarchies, name)))
            return fail(concat("cannot set a limit: the ", name, " controller is not available"));
    for (const std::string& name : options.controllers)
        if (!TRY(placement.add_controller(hierarchies, name)))
            report.note_failure(fail(concat("the ", name, " controller is not available")));
    for (const std::string& name : options.reset_controllers) TRY(placement.add_reset(hierarchies, name));
    return placement;
}

// Controllers that are mounted together share a target.
Result<Placement::Target*> Placement::target_in(const Hierarchy& hierarchy, Role role) {
    for (Target& target : targets_)
        if (target.hierarchy.device == hierarchy.device) return &target;
    const Cgroup origin = TRY(hierarchy.group_of_this_process()).value_or(Cgroup());
    targets_.push_back({.hierarchy = hierarchy, .branch = {role, hierarchy.group_of_user(user_), origin}});
    return &targets_.back();
}

Result<bool> Placement::add_controller(const Hierarchies& hierarchies, const std::string& name) {
    const auto hierarchy = TRY(hierarchies.with_controller(name));
    if (hierarchy) TRY(target_in(*hierarchy, Role::controller))->controllers.push_back(name);
    return hierarchy.has_value();
}

Result<> Placement::add_reset(const Hierarchies& hierarchies, const std::string& name) {
    const auto hierarchy = TRY(hierarchies.with_controller(name));
    if (!hierarchy || hierarchy->is_v2) return {};
    const auto is_same = [&](const Target& target) { return target.hierarchy.device == hierarchy->device; };
    if (std::ranges::none_of(targets_, is_same) && TRY(hierarchy->group_of_this_process()) != hierarchy->base)
        resets_.push_back(hierarchy->base);
    return {};
}

std::vector<Branch> Placement::branches() const {
    std::vector<Branch> all;
    for (const Target& target : targets_) all.push_back(target.branch);
    return all;
}

Result<> Placement::set_up_controller(const Target& target, const std::string& name) const {
    const Cgroup& group = target.branch.group;
    if (target.hierarchy.is_v2)
        for (const Cgroup& level : {target.hierarchy.base, group.parent(), group})
            TRY(enable_for_children(level, name));
    return apply_limit(group, target.hierarchy.is_v2, name, limits_);
}

Result<> Placement::enter(const LoginRecord& login) const {
    for (const Target& target : targets_) {
        const Cgroup leaf = login.leaf_in(target.branch);
        TRY(make_user_group(target.branch.group));
        thaw(target.branch.group);
        TRY(leaf.make());
        // First, because v2 enables no controller in a group with processes, and this one may be in the base.
        TRY(leaf.attach_this_process());
        for (const std::string& name : target.controllers) TRY(set_up_controller(target, name));
    }
    for (const Cgroup& base : resets_) TRY(base.attach_this_process());
    return {};
}

} // namespace gatehouse::sessions
