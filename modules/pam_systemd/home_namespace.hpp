// Mounting for all logins from inside one login's private mount namespace, such as pam_namespace makes.
#pragma once

#include "os/path_walk.hpp"

namespace gatehouse::pam_systemd {

/// The mount namespace that logins start from.
class HomeNamespace {
public:
    /// That of process 1, or else of the parent, whichever has this very directory at its path.
    /// Nothing if that is the caller's namespace too, or if neither has it.
    static std::optional<HomeNamespace> find(const Directory& parent);

    [[nodiscard]] bool has_mount_at(const std::string& name) const;
    /// Mounts a tmpfs on the entry there unless it has a mount, and returns a detached copy of the mount.
    [[nodiscard]] Result<Fd> share_tmpfs(const std::string& name, const std::string& options) const;

private:
    HomeNamespace(Fd name_space, Fd parent) : namespace_(std::move(name_space)), parent_(std::move(parent)) {}
    [[nodiscard]] int visit(const char* name, const char* options, int copy) const noexcept;

    Fd namespace_;
    Fd parent_;
};

} // namespace gatehouse::pam_systemd
