// A gate's decision about one login. Deciding changes nothing; enforce() then does what a real login must.
#pragma once

#include <gatehouse/audit_type.hpp>
#include <gatehouse/logger.hpp>
#include <gatehouse/module.hpp>

namespace gatehouse {

/// Who asks to come in, and from where. Its text belongs to whoever made it.
struct Login {
    Operation operation = Operation::authenticate;
    std::string_view service;
    std::string_view user; ///< It may have no account, and may be a mistyped password.
    std::optional<std::string_view> tty;
    std::optional<std::string_view> remote_host;
    std::optional<std::string_view> remote_user;
    uid_t caller_uid = static_cast<uid_t>(-1); ///< The real uid of the application.
};

/// What the handle holds, asking nobody anything. The user is empty if unset.
Login login_so_far(const ModuleCall& call);
/// The same, after asking for the user's name if it is unset. `failure` replaces the status of a failed conversation.
Result<Login> login_of(ModuleCall& call, std::optional<Status> failure = std::nullopt);

/// It has no empty state: only admit(), abstain(), refuse() and an error make one.
class [[nodiscard]] Verdict {
public:
    Verdict(Status status, Location where, std::string reason)
        : status_(status), where_(std::move(where)), reason_(std::move(reason)) {}
    /// For TRY: the gate could not decide, which is never a success.
    Verdict(Failure failure); // NOLINT(google-explicit-constructor)

    /// Text for the user: an error message with a refusal, and otherwise information.
    Verdict showing(std::string text) &&;
    /// A refusal's reason is logged as a notice, and any other only under `debug`. Nothing logs none.
    Verdict logged_as(std::optional<Level> level) &&;
    /// Tells the audit system of a refusal, if `is_wanted`.
    Verdict audited_as(AuditType type, bool is_wanted = true) &&;

    [[nodiscard]] Status status() const { return status_; }
    [[nodiscard]] bool refuses() const { return status_ != Status::success && status_ != Status::ignore; }
    /// The rule or file that decided, if any did.
    [[nodiscard]] const Location& where() const { return where_; }
    [[nodiscard]] const std::string& reason() const { return reason_; }
    [[nodiscard]] const std::optional<std::string>& notice() const { return notice_; }
    /// "REASON (FILE:LINE)". The place comes last, because tools such as fail2ban match the start of a line.
    [[nodiscard]] std::string to_string() const;

    /// Logs the reason, sends the audit record in the name of `module`, and shows the notice.
    Status enforce(ModuleCall& call, const char* module) const;

private:
    Status status_;
    Location where_;
    std::string reason_;
    std::optional<std::string> notice_;
    std::optional<Error> error_;
    std::optional<AuditType> audit_type_;
    std::optional<Level> level_;
    bool has_own_level_ = false;
};

inline Location at(std::string file, unsigned line = 0) {
    return {std::move(file), line};
}

Verdict admit(Location where = {}, std::string reason = {});
Verdict abstain(Location where = {}, std::string reason = {});
/// A status that is no refusal becomes perm_denied. The reason must not hold an unknown user's name.
Verdict refuse(Status status, Location where, std::string reason);

} // namespace gatehouse
