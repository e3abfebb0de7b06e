// How pam_unix and unix_chkpwd talk, which is how Linux-PAM's two do.
//
//     unix_chkpwd USER nullok|nonull    reads the password and a NUL; exits with a PAM result
//     unix_chkpwd USER chkexpiry        prints the days left, or -1; exits with a PAM result
#pragma once

#include "passwords/ageing.hpp"

#include <gatehouse/status.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_unix {

inline constexpr const char* helper_path = "/sbin/unix_chkpwd";

struct ExpiryReply {
    Status status = Status::system_err;
    passwords::Day days = -1;
};

inline ExpiryReply reply_for(const passwords::Standing& standing) {
    using enum passwords::Validity;
    switch (standing.validity) {
    case valid: return {Status::success, standing.days_left.value_or(-1)};
    case too_young_to_change: return {Status::authtok_err, standing.days_left.value_or(-1)};
    case change_demanded: return {Status::new_authtok_reqd, 0};
    case password_expired: return {Status::new_authtok_reqd};
    case inactive: return {Status::authtok_expired};
    default: return {Status::acct_expired};
    }
}

/// Nothing if the reply reports a failure to find out.
inline std::optional<passwords::Standing> standing_from(Status status, std::string_view output) {
    using enum passwords::Validity;
    using passwords::Standing;
    const auto days = parse_integer<passwords::Day>(trim(output, "\n"));
    if (!days) return std::nullopt;
    const auto warning = *days >= 0 ? days : std::nullopt;
    switch (status) {
    case Status::success: return Standing{valid, warning};
    case Status::authtok_err: return Standing{too_young_to_change, warning};
    case Status::new_authtok_reqd: return Standing{*days == 0 ? change_demanded : password_expired};
    case Status::authtok_expired: return Standing{inactive};
    case Status::acct_expired: return Standing{account_expired};
    default: return std::nullopt;
    }
}

} // namespace gatehouse::pam_unix
