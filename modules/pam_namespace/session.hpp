// The mounts of one session, from its opening to its close.
#pragma once

#include "pam_namespace/instance.hpp"

namespace gatehouse::pam_namespace {

class Session {
public:
    /// Moves the calling thread to a new mount namespace. On failure the earlier lines' mounts stay, so that a user
    /// who makes a line fail does not get the real directories of the others; only tmpdirs go.
    Result<> open(const Login& login, const Plan& plan);

    /// Removes the tmpdirs, and logs what it cannot do.
    void close(const Call& call, bool unmount_all) { release_from(0, call, unmount_all); }

private:
    void release_from(std::size_t first, const Call& call, bool unmount_all);

    std::vector<MountedInstance> mounted_;
};

} // namespace gatehouse::pam_namespace
