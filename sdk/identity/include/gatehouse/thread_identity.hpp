// The identity that the calling thread shows to the kernel. Other threads keep theirs, which is why these do not
// go through the C library's setgroups().
#pragma once

#include <sys/types.h>

#include <span>

namespace gatehouse {

uid_t thread_file_uid();
gid_t thread_file_gid();

// Each returns whether the change took effect.
bool set_thread_file_uid(uid_t uid);
bool set_thread_file_gid(gid_t gid);
bool set_thread_groups(std::span<const gid_t> groups);
bool set_thread_real_uid(uid_t uid);
bool set_thread_real_gid(gid_t gid);

} // namespace gatehouse
