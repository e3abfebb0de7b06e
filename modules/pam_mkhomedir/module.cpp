// Makes a user's home directory at their first login.
#include <gatehouse/declaration.hpp>

#include "home.hpp"

#include <gatehouse/copy_tree.hpp>
#include <gatehouse/path_walk.hpp>
#include <gatehouse/setting_reader.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_mkhomedir {

constexpr mode_t usual_umask = 022;

struct Settings {
    Path skel{"skel",
              "/etc/skel",
              "Copy this directory; a relative path starts at /. An empty value copies nothing.",
              {.placeholder = "DIRECTORY"}};
    Mode umask{"umask",
               std::nullopt,
               "The octal mask for the home and its contents. Without it the mask for the contents is 022, and "
               "login.defs gives the home's own mode.",
               {.placeholder = "MASK"}};
    Flag silent{"silent", "Show the user nothing."};
    Flag debug{"debug", "Log that a home exists already."};
    File login_defs{login_defs_path, "Without `umask=`, the home's mode comes from `HOME_MODE` here, or else from "
                                     "`UMASK`, or else is 0755. If these come to mode 0, the home gets 0755."};
};

namespace {

HomeDesign read_design(const Settings& settings, SettingReader& reader) {
    const std::optional<mode_t>& mask = settings.umask.get();
    auto mode = mask ? ACCESSPERMS & ~*mask : reader.key_mode("HOME_MODE", settings.login_defs);
    if (!mode) mode = ACCESSPERMS & ~reader.key_mode("UMASK", settings.login_defs).value_or(usual_umask);
    // As in Linux-PAM, login.defs cannot make a home that its owner may not enter at all.
    if (!mask && *mode == 0) mode = ACCESSPERMS & ~usual_umask;
    // Under su, the working directory is the user's choice.
    const std::string& skeleton = settings.skel;
    return {concat(skeleton.empty() || skeleton.starts_with('/') ? "" : "/", skeleton), mask.value_or(usual_umask),
            *mode};
}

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

struct MkHomeDir {
    static constexpr About about{.summary = "makes the home directory", .role = Role::helper};
    using Settings = pam_mkhomedir::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        SettingReader reader(host.system());
        const HomeDesign design = read_design(settings, reader);
        if (!settings.umask.is_given()) compare_home_mode(reader);
        Diagnostics found = reader.findings();
        if (!host.has_files() || design.skeleton.empty()) return found;

        auto copyable = SkeletonCheck(host.root(), design.umask, found).visit(design.skeleton, 0);
        if (host.root().is_this_machine())
            if (const auto reached = walk_to_directory(design.skeleton); !reached && reached.error().code == ELOOP)
                copyable = Failure(reached.error());
        if (!copyable)
            found.push_back({.name = "unreadable-file",
                             .where = rule,
                             .message = concat("new homes are empty, since ", quote(design.skeleton),
                                               " cannot be copied: ", copyable.error().message),
                             .help = "mend it, or write skel= with no value"});
        return found;
    }

    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        if (!call.item(Item::user)) return fail(Status::user_unknown, "the application has named no user");
        const Account account = TRY(call.account());
        if (has_home(account)) {
            call.log(Level::debug, account.home, " exists already");
            return Status::success;
        }
        const auto tell = [&](int style, const std::string& text) {
            if (!settings.silent && !call.is_silent()) std::ignore = call.send(style, text);
        };
        const std::string shown = printable(account.home);
        tell(PAM_TEXT_INFO, printed(translate("Creating directory '%s'."), shown.c_str()));
        SettingReader reader;
        const HomeDesign design = read_design(settings, reader);
        log_errors(call, reader.findings());
        const auto made = with_status(make_home(call, account, design), Status::perm_denied);
        if (made) return Status::success;
        tell(PAM_ERROR_MSG, printed(translate("Unable to create and initialize directory '%s'."), shown.c_str()));
        if (made.error().code != ELOOP) return Failure(made.error());
        // Linux-PAM follows the link and admits the user, so our caution costs the home but not the login.
        call.log(made.error());
        return Status::success;
    }
    static Outcome close_session(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_mkhomedir

GATEHOUSE_DECLARE(pam_mkhomedir, gatehouse::pam_mkhomedir::MkHomeDir, open_session, close_session)
