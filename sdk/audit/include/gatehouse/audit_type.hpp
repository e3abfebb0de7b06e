// The types of audit record that Gatehouse writes. The kernel leaves these numbers to user space, so its headers do
// not name them. Each has the name that ausearch shows, in lower case.
#pragma once

namespace gatehouse {

/// An int, because pam_modutil_audit_write() passes on any other number too.
enum class AuditType : int { // NOLINT(performance-enum-size)
    user_auth = 1100,
    user_acct = 1101,
    user_mgmt = 1102,
    cred_acq = 1103,
    cred_disp = 1104,
    user_start = 1105,
    user_end = 1106,
    user_chauthtok = 1108,
    user_err = 1109,
    cred_refr = 1110,
    anom_login_failures = 2100,
    anom_login_time = 2101,
    anom_login_sessions = 2102,
    anom_login_location = 2104,
    resp_acct_unlock_timed = 2206,
    resp_acct_lock = 2207,
    user_role_change = 2300,
};

} // namespace gatehouse
