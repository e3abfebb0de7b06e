// pam_modutil: reading a user's files as that user. Defends against a half-made change of identity.
#include "boundary.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/thread_identity.hpp>

#include <security/pam_modutil.h>
#include <unistd.h>

#include <cstdlib>

using namespace gatehouse;

namespace {

// The values of pam_modutil_privs::is_dropped.
constexpr int not_dropped = 0;
constexpr int dropped = 1;
constexpr int nothing_to_drop = 2;

void release_saved_groups(pam_modutil_privs& saved) {
    if (saved.allocated != 0) {
        std::free(saved.grplist);
        saved.grplist = nullptr;
        saved.number_of_groups = 0;
        saved.allocated = 0;
    }
}

bool save_identity(pam_modutil_privs& saved) {
    const int count = getgroups(0, nullptr);
    if (count > saved.number_of_groups) {
        saved.grplist = static_cast<gid_t*>(std::calloc(static_cast<std::size_t>(count), sizeof(gid_t)));
        saved.allocated = 1;
    }
    if (count < 0 || (count > 0 && (saved.grplist == nullptr || getgroups(count, saved.grplist) != count)))
        return false;
    saved.number_of_groups = count;
    saved.old_uid = thread_file_uid();
    saved.old_gid = thread_file_gid();
    return true;
}

bool restore_identity(const pam_modutil_privs& saved) {
    return set_thread_file_uid(saved.old_uid) && set_thread_file_gid(saved.old_gid) &&
           set_thread_groups({saved.grplist, static_cast<std::size_t>(saved.number_of_groups)});
}

bool assume_identity(pam_modutil_privs& saved, const passwd& user) {
    const auto groups = groups_of({.name = user.pw_name, .gid = user.pw_gid});
    if (groups && save_identity(saved)) {
        if (set_thread_groups(*groups) && set_thread_file_gid(user.pw_gid) && set_thread_file_uid(user.pw_uid))
            return true;
        restore_identity(saved);
    }
    release_saved_groups(saved);
    return false;
}

} // namespace

GATEHOUSE_EXPORT int pam_modutil_drop_priv(pam_handle_t* pamh, pam_modutil_privs* saved, const passwd* user) {
    const auto drop = [&] {
        if (saved->is_dropped != not_dropped) return misuse(pamh, "pam_modutil_drop_priv", "already dropped", -1);
        const bool is_needed = geteuid() == 0 && user->pw_uid != 0;
        if (is_needed && !assume_identity(*saved, *user))
            return misuse(pamh, "pam_modutil_drop_priv", "cannot take the user's identity", -1);
        saved->is_dropped = is_needed ? dropped : nothing_to_drop;
        return 0;
    };
    return guarded(drop, -1, -1);
}

GATEHOUSE_EXPORT int pam_modutil_regain_priv(pam_handle_t* pamh, pam_modutil_privs* saved) {
    const auto regain = [&] {
        if (saved->is_dropped != dropped && saved->is_dropped != nothing_to_drop)
            return misuse(pamh, "pam_modutil_regain_priv", "nothing was dropped", -1);
        const bool is_restored = saved->is_dropped == nothing_to_drop || restore_identity(*saved);
        release_saved_groups(*saved);
        saved->is_dropped = not_dropped;
        return is_restored ? 0 : misuse(pamh, "pam_modutil_regain_priv", "cannot restore the identity", -1);
    };
    return guarded(regain, -1, -1);
}
