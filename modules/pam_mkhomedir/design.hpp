// What a rule's arguments and login.defs say of a new home.
#pragma once

#include <gatehouse/setting_reader.hpp>

namespace gatehouse::pam_mkhomedir {

struct HomeDesign {
    std::string skeleton; ///< Absolute, or empty for none.
    mode_t umask = 0;     ///< For the contents.
    mode_t mode = 0;      ///< Of the directory itself.
};

inline HomeDesign read_design(const Arguments& arguments, SettingReader& reader) {
    constexpr mode_t usual_umask = 022;
    const auto mask = reader.mode("umask");
    auto mode = mask ? ACCESSPERMS & ~*mask : reader.key_mode("HOME_MODE");
    if (!mode) mode = ACCESSPERMS & ~reader.key_mode("UMASK").value_or(usual_umask);
    // As in Linux-PAM, login.defs cannot make a home that its owner may not enter at all.
    if (!mask && *mode == 0) mode = ACCESSPERMS & ~usual_umask;
    // Under su, the working directory is the user's choice.
    const std::string_view skeleton = arguments.option("skel").value_or("/etc/skel");
    return {concat(skeleton.empty() || skeleton.starts_with('/') ? "" : "/", skeleton), mask.value_or(usual_umask),
            *mode};
}

} // namespace gatehouse::pam_mkhomedir
