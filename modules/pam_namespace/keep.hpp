// keep=: showing chosen entries of the real directory inside the instance.
//
// Users can write to both sides. So each entry is opened once without following a link, judged on that descriptor,
// and mounted through it; and all that is made in the instance is an empty placeholder under a free name.
#pragma once

#include "os/path_walk.hpp"
#include "pam_namespace/plan.hpp"

namespace gatehouse::pam_namespace {

/// `real` was entered before the instance covered it, and `mounted` after. An entry that cannot be passed is logged
/// and left out: what users put in either directory must not fail a login.
Result<> pass_kept_entries(const Login& login, const Rule& rule, const Directory& real, const Directory& mounted);

} // namespace gatehouse::pam_namespace
