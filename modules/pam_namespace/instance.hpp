// Carrying out one line: finding or making the instance, mounting it, and preparing it.
//
// The user may own any part of either path. Each is walked once; after that only descriptors are used.
#pragma once

#include "directories.hpp"
#include "plan.hpp"

namespace gatehouse::pam_namespace {

struct MountedInstance {
    std::string polydir;
    struct stat root{}; ///< Tells this mount from any other that is there by the time the session closes.
    std::optional<TmpdirLease> tmpdir;
};

/// On failure, an instance that this call made is removed.
Result<MountedInstance> mount_instance(const SessionLogin& login, const Polydir& polydir);

} // namespace gatehouse::pam_namespace
