// The module's arguments.
#pragma once

#include <gatehouse/module.hpp>
#include <gatehouse/setting_reader.hpp>

#include <sys/stat.h>

namespace gatehouse::pam_namespace {

// mount_private asks for what is always done.
inline constexpr Options known_options{"unmnt_remnt",      "unmnt_only",          "require_selinux",
                                       "gen_hash",         "ignore_config_error", "ignore_instance_parent_mode",
                                       "unmount_on_close", "use_current_context", "use_default_context",
                                       "mount_private",    "init_timeout="};

/// How long an init script may run. Linux-PAM waits without limit, so the default is the longest.
inline int init_seconds(SettingReader& reader) {
    constexpr int longest = 3600;
    return static_cast<int>(reader.number("init_timeout", 1, longest).value_or(longest));
}

/// What a new home's mode lacks.
inline mode_t home_mask(SettingReader& reader) {
    return reader.key_mode("UMASK").value_or(S_IRWXG | S_IRWXO) | S_IWOTH;
}

} // namespace gatehouse::pam_namespace
