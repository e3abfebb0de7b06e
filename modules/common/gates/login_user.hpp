// What the gates ask about the user of a login.
#pragma once

#include <gatehouse/host.hpp>
#include <gatehouse/options.hpp>
#include <gatehouse/verdict.hpp>

namespace gatehouse {

/// The name, if a log may have it: an unknown one may be a password, so it is given only if the rule says `audit`.
inline std::optional<std::string_view> loggable_name(const Host& host, std::string_view name, bool is_audited) {
    if (is_audited || host.find_account(name).value_or(std::nullopt)) return name;
    return std::nullopt;
}

inline bool is_at_local_terminal(const Login& login) {
    return login.remote_host.value_or("").empty();
}

/// Whom neither a guess at a faulty refusal nor a failed look-up may keep out, because they are the one to mend it.
inline bool is_root_at_local_terminal(const Login& login, const Account& account) {
    return account.is_root() && is_at_local_terminal(login);
}

/// Whether root itself runs the program, as with login(1) and unlike a user's su. Only then may root pass a refusal
/// that is plain but for the state of its file.
inline bool is_called_by_root(const Login& login) {
    return login.caller_uid == 0;
}

/// The options of a gate that can examine the caller in place of the user.
struct ExaminedUser {
    Flag use_uid{"use_uid", "Examine the account of the caller's real uid, not the user's."};
    Flag audit{"audit", "Log the name of an unknown user, which may be a password and is otherwise left out."};

    /// An unknown one is user_unknown, logged under `audit`.
    [[nodiscard]] Result<Account> account(const Login& login, const Host& host, const Logger& logger) const {
        auto found = TRY(use_uid ? host.find_account(login.caller_uid) : host.find_account(login.user));
        if (found) return std::move(*found);
        if (audit)
            logger.log(Level::notice, "error retrieving information about user ",
                       use_uid ? concat(login.caller_uid) : std::string(login.user));
        return fail(Status::user_unknown);
    }
};

} // namespace gatehouse
