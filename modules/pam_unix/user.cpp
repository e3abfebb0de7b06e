#include "user.hpp"

#include "helper_protocol.hpp"
#include "passwords/crypt.hpp"

#include <gatehouse/helper.hpp>

#include <security/pam_ext.h>
#include <unistd.h>

namespace gatehouse::pam_unix {
namespace {

using passwords::EmptyPassword;

Result<Status> ask_helper(const std::string& name, const char* request, std::string_view input, HelperOutput output) {
    // The helper goes by the real uid, which a confined su or passwd has left as the user's.
    const auto uid = geteuid() == 0 ? std::optional<uid_t>(0) : std::nullopt;
    const Helper helper{.arguments = {helper_path, name, request},
                        .input = input,
                        .output = std::move(output),
                        .time_limit = std::chrono::minutes(1),
                        .uid = uid};
    const Ending ending = TRY(with_status(run_helper(helper), Status::authinfo_unavail));
    const auto status = ending.kind == Ending::Kind::exited ? status_from_int(ending.number) : std::nullopt;
    if (!status) return fail(Status::authinfo_unavail, concat("unix_chkpwd abnormal exit: ", ending.to_string()));
    return *status;
}

Failure helper_could_not_tell(const std::string& name, Status status) {
    return fail(Status::authinfo_unavail,
                concat("uid ", geteuid(), " cannot read /etc/shadow, and unix_chkpwd answered ", name_of(status),
                       " about ", name, ": it serves only the caller's own account, and needs its setgid bit"));
}

Failure no_shadow_entry(const std::string& name) {
    return fail(Status::authinfo_unavail, concat("user ", name, " has no valid entry in /etc/shadow"));
}

Result<Status> compare_in_helper(const std::string& name, std::string_view guess, EmptyPassword empty) {
    // Linux-PAM's helper would cut it short, and check what is left.
    if (guess.size() > passwords::longest_password) return Status::auth_err;
    const Secret input(guess);
    const char* request = empty == EmptyPassword::allowed ? "nullok" : "nonull";
    const Status status = TRY(ask_helper(name, request, {input.c_str(), input.size() + 1}, DiscardOutput{}));
    if (status != Status::success && status != Status::auth_err) return helper_could_not_tell(name, status);
    return status;
}

} // namespace

Result<User> User::find(std::string_view name) {
    std::string owned(name);
    auto record = TRY(with_status(passwords::find_user_record(owned), Status::authinfo_unavail));
    return User(std::move(owned), std::move(record));
}

bool User::has_blank_password() const {
    if (needs_helper()) return compare_in_helper(name_, "", EmptyPassword::allowed) == Status::success;
    return std::holds_alternative<passwords::Blank>(record_.credential);
}

Result<Status> User::compare(std::string_view guess, EmptyPassword empty) const {
    if (needs_helper()) return compare_in_helper(name_, guess, empty);
    if (TRY(passwords::accepts(record_.credential, guess, empty))) return Status::success;
    if (is_unknown()) return Status::user_unknown;
    if (!record_.is_complete()) return no_shadow_entry(name_);
    const auto* locked = std::get_if<passwords::Locked>(&record_.credential);
    if (locked != nullptr && locked->has_unknown_method)
        return fail(Status::auth_err, concat("the password hash of ", name_, " is unknown to libcrypt"));
    return Status::auth_err;
}

Status User::check(const Call& call, std::string_view guess, EmptyPassword empty) const {
    const auto status = compare(guess, empty);
    if (status) return *status;
    call.log(status.error());
    return status.error().status.value_or(Status::authinfo_unavail);
}

Result<passwords::Standing> User::standing() const {
    if (record_.is_complete()) return passwords::standing_on(passwords::today(), record_.ageing);
    if (!needs_helper()) return no_shadow_entry(name_);

    constexpr std::size_t longest_reply = 64;
    std::string output;
    const auto collect = [&](std::string_view piece) { output.append(piece.substr(0, longest_reply - output.size())); };
    const Status status = TRY(ask_helper(name_, "chkexpiry", {}, CaptureOutput(collect)));
    const auto standing = standing_from(status, output);
    if (!standing) return helper_could_not_tell(name_, status);
    return *standing;
}

Result<std::string> acceptable_user_name(Call& call) {
    std::string name(TRY(call.user()));
    if (name.starts_with('-') || name.starts_with('+')) {
        call.log(Level::notice, "bad username [", call.has("audit") ? name : "", "]");
        return fail(Status::user_unknown);
    }
    if (call.has("debug") || call.has("audit"))
        log_detail(call, concat("username [", name_for_log(call, name), "] obtained"));
    return name;
}

std::string_view name_for_log(const Call& call, std::string_view name) {
    return call.has("audit") || find_account(name).value_or(std::nullopt) ? name : "";
}

void log_detail(const Call& call, std::string_view text) {
    pam_syslog(call.handle(), LOG_DEBUG, "%s", printable(text).c_str());
}

} // namespace gatehouse::pam_unix
