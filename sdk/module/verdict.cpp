#include <gatehouse/verdict.hpp>

#include <gatehouse/applicant.hpp>

#include <security/pam_modutil.h>
#include <unistd.h>

namespace gatehouse {

Login login_so_far(const ModuleCall& call) {
    return {.operation = call.operation(),
            .service = call.item(Item::service).value_or(""),
            .user = call.item(Item::user).value_or(""),
            .tty = call.item(Item::tty),
            .remote_host = call.item(Item::remote_host),
            .remote_user = call.item(Item::remote_user),
            .caller_uid = getuid()};
}

Result<Login> login_of(ModuleCall& call, std::optional<Status> failure) {
    TRY(failure ? user_or(call, *failure) : call.user());
    return login_so_far(call);
}

Verdict::Verdict(Failure failure)
    : status_(detail::status_for(failure.value())), where_(failure.value().where), reason_(failure.value().message),
      error_(std::move(failure.value())) {}

Verdict Verdict::showing(std::string text) && {
    notice_ = std::move(text);
    return std::move(*this);
}

Verdict Verdict::logged_as(std::optional<Level> level) && {
    level_ = level;
    has_own_level_ = true;
    return std::move(*this);
}

Verdict Verdict::audited_as(AuditType type, bool is_wanted) && {
    if (is_wanted) audit_type_ = type;
    return std::move(*this);
}

std::string Verdict::to_string() const {
    if (where_.file.empty() || reason_.starts_with(where_.to_string())) return reason_;
    return concat(reason_, " (", where_.to_string(), ')');
}

Status Verdict::enforce(ModuleCall& call, const char* module) const {
    const std::optional<Level> level = has_own_level_ ? level_ : refuses() ? Level::notice : Level::debug;
    if (error_)
        call.log(*error_);
    else if (level && !reason_.empty() && (level != Level::debug || call.is_debugging()))
        call.log(*level, to_string());
    // The library logs a record that it cannot send, and the login is refused either way.
    if (audit_type_ && refuses())
        std::ignore = pam_modutil_audit_write(call.handle(), static_cast<int>(*audit_type_), module, PAM_PERM_DENIED);
    if (notice_ && refuses()) call.show_error(*notice_);
    if (notice_ && !refuses()) call.show_info(*notice_);
    return status_;
}

Verdict admit(Location where, std::string reason) {
    return {Status::success, std::move(where), std::move(reason)};
}

Verdict abstain(Location where, std::string reason) {
    return {Status::ignore, std::move(where), std::move(reason)};
}

Verdict refuse(Status status, Location where, std::string reason) {
    const bool is_refusal = status != Status::success && status != Status::ignore;
    return {is_refusal ? status : Status::perm_denied, std::move(where), std::move(reason)};
}

} // namespace gatehouse
