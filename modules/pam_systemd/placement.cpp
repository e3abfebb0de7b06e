#include "pam_systemd/placement.hpp"

#include "pam_systemd/eviction.hpp"

namespace gatehouse::pam_systemd {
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

Result<Placement> Placement::plan(const Settings& settings, const std::string& user, Journal& journal) {
    const Hierarchies hierarchies = TRY(Hierarchies::find(settings.cgroup_root));
    Placement placement;
    placement.user_ = user;
    placement.limits_ = settings.limits;
    TRY(placement.stop_in(hierarchies.tracking(), Role::tracking));
    if (const auto freezer = hierarchies.freezer()) TRY(placement.stop_in(*freezer, Role::freezer));
    for (const std::string& name : controllers_for(settings.limits))
        if (!TRY(placement.add_controller(hierarchies, name)))
            return fail(concat("cannot set a limit: the ", name, " controller is not available"));
    for (const std::string& name : settings.controllers)
        if (!TRY(placement.add_controller(hierarchies, name)))
            journal.tolerate(fail(concat("the ", name, " controller is not available")));
    for (const std::string& name : settings.reset_controllers) TRY(placement.add_reset(hierarchies, name));
    return placement;
}

// Controllers that are mounted together share a stop.
Result<Placement::Stop*> Placement::stop_in(const Hierarchy& hierarchy, Role role) {
    for (Stop& stop : stops_)
        if (stop.hierarchy.device == hierarchy.device) return &stop;
    const Cgroup origin = TRY(hierarchy.group_of_this_process()).value_or(Cgroup());
    stops_.push_back({.hierarchy = hierarchy, .branch = {role, hierarchy.group_of_user(user_), origin}});
    return &stops_.back();
}

Result<bool> Placement::add_controller(const Hierarchies& hierarchies, const std::string& name) {
    const auto hierarchy = TRY(hierarchies.with_controller(name));
    if (hierarchy) TRY(stop_in(*hierarchy, Role::controller))->controllers.push_back(name);
    return hierarchy.has_value();
}

Result<> Placement::add_reset(const Hierarchies& hierarchies, const std::string& name) {
    const auto hierarchy = TRY(hierarchies.with_controller(name));
    if (!hierarchy || hierarchy->is_v2) return {};
    const auto is_same = [&](const Stop& stop) { return stop.hierarchy.device == hierarchy->device; };
    if (std::ranges::none_of(stops_, is_same) && TRY(hierarchy->group_of_this_process()) != hierarchy->base)
        resets_.push_back(hierarchy->base);
    return {};
}

std::vector<Branch> Placement::branches() const {
    std::vector<Branch> all;
    for (const Stop& stop : stops_) all.push_back(stop.branch);
    return all;
}

Result<> Placement::set_up_controller(const Stop& stop, const std::string& name) const {
    const Cgroup& group = stop.branch.group;
    if (stop.hierarchy.is_v2)
        for (const Cgroup& level : {stop.hierarchy.base, group.parent(), group}) TRY(enable_for_children(level, name));
    return apply_limit(group, stop.hierarchy.is_v2, name, limits_);
}

Result<> Placement::enter(const LoginRecord& login) const {
    for (const Stop& stop : stops_) {
        const Cgroup leaf = login.leaf_in(stop.branch);
        TRY(make_user_group(stop.branch.group));
        thaw(stop.branch.group);
        TRY(leaf.make());
        // First, because v2 enables no controller in a group with processes, and this one may be in the base.
        TRY(leaf.admit_this_process());
        for (const std::string& name : stop.controllers) TRY(set_up_controller(stop, name));
    }
    for (const Cgroup& base : resets_) TRY(base.admit_this_process());
    return {};
}

} // namespace gatehouse::pam_systemd
