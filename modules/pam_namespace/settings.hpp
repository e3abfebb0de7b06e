// The module's arguments.
#pragma once

#include <gatehouse/module.hpp>

namespace gatehouse::pam_namespace {

// mount_private asks for what is always done.
inline constexpr Options known_options{"unmnt_remnt",      "unmnt_only",          "require_selinux",
                                       "gen_hash",         "ignore_config_error", "ignore_instance_parent_mode",
                                       "unmount_on_close", "use_current_context", "use_default_context",
                                       "mount_private",    "init_timeout="};

/// How long an init script may run.
inline Result<int> init_seconds(const Arguments& arguments) {
    constexpr int usual = 30;
    constexpr int longest = 3600;
    return static_cast<int>(TRY(arguments.number("init_timeout", 1, longest)).value_or(usual));
}

} // namespace gatehouse::pam_namespace
