// What a module can be asked to do, and what it can answer.
#pragma once

#include <security/_pam_types.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace gatehouse {

enum class Status : std::uint8_t {
    success = PAM_SUCCESS,
    open_err = PAM_OPEN_ERR,
    symbol_err = PAM_SYMBOL_ERR,
    service_err = PAM_SERVICE_ERR,
    system_err = PAM_SYSTEM_ERR,
    buf_err = PAM_BUF_ERR,
    perm_denied = PAM_PERM_DENIED,
    auth_err = PAM_AUTH_ERR,
    cred_insufficient = PAM_CRED_INSUFFICIENT,
    authinfo_unavail = PAM_AUTHINFO_UNAVAIL,
    user_unknown = PAM_USER_UNKNOWN,
    maxtries = PAM_MAXTRIES,
    new_authtok_reqd = PAM_NEW_AUTHTOK_REQD,
    acct_expired = PAM_ACCT_EXPIRED,
    session_err = PAM_SESSION_ERR,
    cred_unavail = PAM_CRED_UNAVAIL,
    cred_expired = PAM_CRED_EXPIRED,
    cred_err = PAM_CRED_ERR,
    no_module_data = PAM_NO_MODULE_DATA,
    conv_err = PAM_CONV_ERR,
    authtok_err = PAM_AUTHTOK_ERR,
    authtok_recover_err = PAM_AUTHTOK_RECOVER_ERR,
    authtok_lock_busy = PAM_AUTHTOK_LOCK_BUSY,
    authtok_disable_aging = PAM_AUTHTOK_DISABLE_AGING,
    try_again = PAM_TRY_AGAIN,
    ignore = PAM_IGNORE,
    abort = PAM_ABORT,
    authtok_expired = PAM_AUTHTOK_EXPIRED,
    module_unknown = PAM_MODULE_UNKNOWN,
    bad_item = PAM_BAD_ITEM,
    conv_again = PAM_CONV_AGAIN,
    incomplete = PAM_INCOMPLETE,
};
inline constexpr std::size_t status_count = _PAM_RETURN_VALUES;

constexpr int to_int(Status status) {
    return static_cast<int>(status);
}

/// Nothing for a number that is no PAM result.
constexpr std::optional<Status> status_from_int(int code) {
    if (code < 0 || code >= _PAM_RETURN_VALUES) return std::nullopt;
    return static_cast<Status>(code);
}

/// The name in pam.conf(5), such as "auth_err".
const char* name_of(Status status);
std::optional<Status> status_named(std::string_view name);

enum class Operation : std::uint8_t { authenticate, setcred, acct_mgmt, open_session, close_session, chauthtok };
inline constexpr std::size_t operation_count = 6;

const char* name_of(Operation operation);
std::optional<Operation> operation_named(std::string_view name);

} // namespace gatehouse
