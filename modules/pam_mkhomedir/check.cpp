#include "design.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/copy_tree.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_mkhomedir {
namespace {

// It warns once, of the first entry whose copy would have another mode on Linux-PAM.
class SkeletonCheck {
public:
    SkeletonCheck(const Root& root, mode_t mask, Diagnostics& found) : root_(root), mask_(mask), found_(found) {}

    Result<> visit(const std::string& path, int level) {
        if (level > deepest_copied_level) return fail(concat("it is over ", deepest_copied_level, " levels deep"));
        const auto directory = open_at(working_directory, root_.locate(path), O_RDONLY | O_DIRECTORY);
        if (!directory && directory.error().code == EACCES) return {}; // Root can read it.
        if (!directory) return Failure(directory.error());
        const auto names = TRY(list_names(*directory));
        for (const std::string& name : names) {
            struct stat status{};
            if (fstatat(directory->get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) continue;
            compare_mode(join_path(path, name), status.st_mode);
            if (S_ISDIR(status.st_mode)) TRY(visit(join_path(path, name), level + 1));
        }
        return {};
    }

private:
    void compare_mode(const std::string& path, mode_t mode) {
        if (!S_ISDIR(mode) && !S_ISREG(mode)) return;
        const mode_t ours = mode & ACCESSPERMS & ~mask_;
        const mode_t theirs = ours | ((S_ISDIR(mode) ? ACCESSPERMS : S_IWUSR | S_IWGRP | S_IWOTH) & ~mask_);
        if (ours == theirs || std::exchange(has_warned_, true)) return;
        found_.push_back(
            {.severity = Severity::warning,
             .name = reads_differently,
             .where = {path},
             .message = printed("Linux-PAM gives its copy mode %03o; Gatehouse gives it %03o", theirs, ours),
             .help = "a copy is never more open than its original; change the original's mode if need be"});
    }

    const Root& root_;
    mode_t mask_;
    Diagnostics& found_;
    bool has_warned_ = false;
};

void compare_home_mode(SettingReader& reader) {
    reader.warn_if_padded("HOME_MODE");
    const auto key = reader.key("HOME_MODE");
    if (key && after_prefix(key->value, "+").value_or(key->value).find_first_of("1234567") == 0)
        reader.add_finding({.severity = Severity::warning,
                            .name = reads_differently,
                            .where = key->where,
                            .message = "Linux-PAM reads a HOME_MODE with no leading 0 as decimal; Gatehouse as octal",
                            .help = "put a 0 before it"});
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    SettingReader reader(check.arguments, check.system(), check.rule);
    const HomeDesign design = read_design(check.arguments, reader);
    if (!check.arguments.option("umask")) compare_home_mode(reader);
    Diagnostics found = reader.findings();
    if (!check.has_files || design.skeleton.empty()) return found;

    auto copyable = SkeletonCheck(check.root, design.umask, found).visit(design.skeleton, 0);
    if (check.root.is_this_machine())
        if (const auto reached = walk_to_directory(design.skeleton); !reached && reached.error().code == ELOOP)
            copyable = Failure(reached.error());
    if (!copyable)
        found.push_back({.name = "unreadable-file",
                         .where = check.rule,
                         .message = concat("new homes are empty, since ", quote(design.skeleton),
                                           " cannot be copied: ", copyable.error().message),
                         .help = "mend it, or write skel= with no value"});
    return found;
}

} // namespace gatehouse::pam_mkhomedir
