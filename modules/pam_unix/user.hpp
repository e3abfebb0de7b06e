// The questions that pam_unix has about a user, answered here or, where the shadow file is out of reach, by the helper.
#pragma once

#include "passwords/user_record.hpp"
#include "settings.hpp"

#include <gatehouse/call.hpp>

namespace gatehouse::pam_unix {

class User {
public:
    static Result<User> find(std::string_view name, const Root& root = {});

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] bool is_unknown() const { return record_.is_unknown(); }
    [[nodiscard]] bool needs_helper() const { return record_.shadow == passwords::ShadowEntry::out_of_reach; }

    /// False also when it cannot be found out.
    [[nodiscard]] bool has_blank_password() const;
    /// success, auth_err, user_unknown or authinfo_unavail. It logs the cause of the last.
    [[nodiscard]] Status check(const ModuleCall& call, std::string_view guess, passwords::EmptyPassword empty) const;
    /// A shadow entry that cannot be had is the error authinfo_unavail.
    [[nodiscard]] Result<passwords::Standing> standing() const;
    /// The same without the helper.
    [[nodiscard]] Result<passwords::Standing> standing_on(passwords::Day day) const;

private:
    User(std::string name, passwords::UserRecord record) : name_(std::move(name)), record_(std::move(record)) {}
    [[nodiscard]] Result<Status> compare(std::string_view guess, passwords::EmptyPassword empty) const;

    std::string name_;
    passwords::UserRecord record_;
};

/// As User::check(), but the third failure in a row on one handle, and each after it, is maxtries. The first failure is
/// logged at once, and the rest are summed up at pam_end.
Result<Status> attempt_password(const Settings& settings, ModuleCall& call, const User& user, std::string_view guess,
                                passwords::EmptyPassword empty);

/// Whom utmp has on the terminal; empty if nobody.
std::string_view login_name(const ModuleCall& call);

/// The user's name. One that begins with '-' or '+' means something else to NIS, and is the error user_unknown.
Result<std::string> acceptable_user_name(const Settings& settings, ModuleCall& call);

/// Empty for an unknown name, which may be a password typed at the wrong prompt, unless the rule says `audit`.
std::string_view name_for_log(const Settings& settings, std::string_view name);

/// For lines that Linux-PAM logs at the debug level whether or not the rule says `debug`.
void log_detail(const ModuleCall& call, std::string_view text);

} // namespace gatehouse::pam_unix
