#include "pam_systemd/hierarchies.hpp"

#include "base/files.hpp"
#include "base/strings.hpp"
#include "pam_systemd/settings.hpp"

#include <linux/magic.h>
#include <sys/vfs.h>

namespace gatehouse::pam_systemd {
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

} // namespace gatehouse::pam_systemd
