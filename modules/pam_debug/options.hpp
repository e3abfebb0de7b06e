// The arguments of pam_debug.
#pragma once

#include <gatehouse/module.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_debug {

inline constexpr Options debug_options{
    "auth=", "cred=", "acct=", "prechauthtok=", "chauthtok=", "open_session=", "close_session="};

/// Here the first of several counts, as in Linux-PAM.
inline std::optional<std::string_view> first_value(const Arguments& arguments, std::string_view name) {
    for (const char* word : arguments.words())
        if (const auto value = after_prefix(word, concat(name, '='))) return value;
    return std::nullopt;
}

/// Success if the option is not given. A word that names no result is the error service_err.
inline Result<Status> chosen_status(const Arguments& arguments, std::string_view name) {
    const std::string_view value = first_value(arguments, name).value_or("success");
    if (const auto status = status_named(value)) return *status;
    return fail(Status::service_err, concat("option ", name, "= names no result: ", quote(value)));
}

} // namespace gatehouse::pam_debug
