// The module's options and files.
#pragma once

#include "config.hpp"

#include <gatehouse/host.hpp>
#include <gatehouse/setting_reader.hpp>

#include <sys/stat.h>

namespace gatehouse::pam_namespace {

struct Settings {
    Flag unmnt_remnt{
        "unmnt_remnt",
        "For `su`(1) and the like, which run inside another session. First unmount each directory whose line applies "
        "to the requesting user (`PAM_RUSER`, or else the real user id), then mount the new user's instances. Whatever "
        "is mounted on such a directory is unmounted, in the new session only, with all mounts beneath it."};
    Flag unmnt_only{"unmnt_only", "Unmount in the same way, and mount nothing."};
    Flag unmount_on_close{
        "unmount_on_close",
        "Unmount the instances when the session closes. Processes that outlive the session then see the real "
        "directories, so use it only for a program that opens sessions one after another and leaves none behind."};
    Flag gen_hash{"gen_hash", "Name each instance by the MD5 digest of its usual name."};
    Flag ignore_config_error{"ignore_config_error", "Log and skip a faulty line. Without this, it fails the session. A "
                                                    "file that is missing or is not text always does."};
    Flag ignore_instance_parent_mode{"ignore_instance_parent_mode",
                                     "Accept an instance parent of any owner and mode. Users may then reach, or plant, "
                                     "each other's instances. The flag of the same name does this for one line."};
    Flag require_selinux{"require_selinux", "Fail unless SELinux is on."};
    Flag use_current_context{"use_current_context",
                             "For `level` and `context`, take the session's context to be that of the calling process, "
                             "and not the one set for its next program. It wins over `use_default_context`."};
    Flag use_default_context{"use_default_context", "The same, with the user's default context."};
    Flag mount_private{"mount_private", "Accepted. The session's mounts are always kept from the host."};
    // Linux-PAM waits without limit, so the default is the longest.
    Number init_timeout{
        "init_timeout",
        {.least = 1, .most = 3600, .usual = 3600},
        "How long an init script may run, from 1 to 3600. A slip in the value is logged and refuses nobody.",
        {.placeholder = "SECONDS", .finding = "bad-option-value", .is_not_in_linux_pam = true}};
    Flag debug{"debug", "Log each decision."};
    ConfigFiles config;
    File skeleton{"/etc/skel", "Fills a new instance of the user's home."};
    File login_defs{login_defs_path, "Its `UMASK` gives that instance's mode."};
};

/// What a new home's mode lacks.
inline mode_t home_mask(const Settings& settings, SettingReader& reader) {
    return reader.key_mode("UMASK", settings.login_defs).value_or(S_IRWXG | S_IRWXO) | S_IWOTH;
}

/// What `pamctl check` reports about a rule and the files behind it.
Diagnostics check_rule(const Settings& settings, const Host& host, const Location& rule);

} // namespace gatehouse::pam_namespace
