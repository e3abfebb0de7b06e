#include "terminal.hpp"

#include <gatehouse/path_walk.hpp>
#include <gatehouse/terminal_path.hpp>

#include <unistd.h>

namespace gatehouse::pam_selinux {
namespace {

std::string terminal_path(const ModuleCall& call) {
    const std::string_view name = call.item(Item::tty).value_or("");
    if (!name.empty()) return concat(name.starts_with("/dev/") ? "" : "/dev/", name);
    return standard_terminal_path();
}

bool is_trusted_device(const std::string& path) {
    const auto place = walk_to_place(path);
    struct stat status{};
    return place && place->parent.is_root_only &&
           fstatat(place->parent.fd.get(), place->name.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           S_ISCHR(status.st_mode);
}

} // namespace

Result<std::optional<TerminalLabels>> plan_terminal_labels(const ModuleCall& call, const Selinux& selinux,
                                                           const std::string& context) {
    TerminalLabels labels{.path = terminal_path(call)};
    if (!is_trusted_device(labels.path)) return std::nullopt;
    char* label = nullptr;
    if (TRY(selinux.function<int(const char*, char**)>("lgetfilecon_raw"))(labels.path.c_str(), &label) < 0)
        return fail_errno("cannot read the label of ", labels.path);
    labels.original = Selinux::take(label);

    const auto device_class =
        TRY(selinux.function<unsigned short(const char*)>("string_to_security_class"))("chr_file");
    auto* const compute =
        TRY(selinux.function<int(const char*, const char*, unsigned short, char**)>("security_compute_relabel_raw"));
    if (compute(context.c_str(), labels.original.c_str(), device_class, &label) < 0)
        return fail_errno("the SELinux policy gives no label for ", labels.path);
    labels.for_session = Selinux::take(label);
    return labels;
}

Result<> label_terminal(const Selinux& selinux, const std::string& path, const std::string& label) {
    auto* const set = TRY(selinux.function<int(const char*, const char*)>("lsetfilecon_raw"));
    if (set(path.c_str(), label.c_str()) < 0 && errno != ENOENT) return fail_errno("cannot label ", path, " ", label);
    return {};
}

} // namespace gatehouse::pam_selinux
