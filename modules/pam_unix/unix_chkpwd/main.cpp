// Checks a password, or its dates, for a caller who cannot read the shadow file. Defends against being used to guess at
// any account but the caller's own, which only the real uid decides.
#include "helper_protocol.hpp"
#include "passwords/crypt.hpp"
#include "passwords/user_record.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/fd.hpp>
#include <gatehouse/guard.hpp>

#include <syslog.h>
#include <unistd.h>

namespace {

using namespace gatehouse;
using namespace gatehouse::passwords;

template <typename... Parts>
void note(int priority, const Parts&... parts) {
    syslog(priority, "%s", printable(concat(parts...)).c_str());
}

Result<UserRecord> record_for_caller(const std::string& name) {
    if (getuid() != 0) {
        const auto caller = TRY(find_account(getuid()));
        if (!caller) return fail(Status::user_unknown, concat("the caller's uid ", getuid(), " has no account"));
        if (caller->name != name)
            return fail(Status::authinfo_unavail, concat(caller->name, " may not ask about another account"));
    }
    UserRecord record = TRY(with_status(find_user_record(name), Status::authinfo_unavail));
    if (record.shadow == ShadowEntry::out_of_reach)
        return fail(Status::authinfo_unavail,
                    "cannot read /etc/shadow: check its mode, that this program is setgid or setuid, and that "
                    "no_new_privs, a nosuid mount or a security policy does not confine it");
    if (record.shadow == ShadowEntry::missing)
        return fail(Status::authinfo_unavail, concat("could not obtain user info (", name, ")"));
    return record;
}

// It stops at the NUL, because a caller may keep the pipe open while it waits.
Result<Secret> read_password() {
    Secret input = Secret::with_capacity(longest_password + 1);
    const std::span<char> room = input.buffer();
    for (std::size_t size = 0; size < room.size(); ++size) {
        if (TRY(read_fully(BorrowedFd(STDIN_FILENO), room.subspan(size, 1))) == 0)
            return fail(Status::auth_err, "no password supplied");
        if (room[size] != '\0') continue;
        input.resize(size);
        return input;
    }
    return fail(Status::auth_err, "the password is too long");
}

Result<Status> check_password(const std::string& name, EmptyPassword empty) {
    const Secret guess = TRY(read_password());
    const UserRecord record = TRY(record_for_caller(name));
    if (TRY(accepts(record.credential, guess.view(), empty))) return Status::success;
    if (record.is_unknown()) return fail(Status::authinfo_unavail, "check pass; user unknown");
    // An empty one is pam_unix asking whether there is a password at all.
    if (!guess.empty() || empty == EmptyPassword::refused)
        note(LOG_NOTICE, "password check failed for user (", name, ")");
    return Status::auth_err;
}

Result<Status> check_expiry(const std::string& name) {
    auto record = record_for_caller(name);
    if (record && record->is_unknown()) record = fail(Status::user_unknown, "could not obtain user info: user unknown");
    const auto reply = record ? pam_unix::reply_for(standing_on(today(), record->ageing)) : pam_unix::ExpiryReply();
    TRY(write_all(BorrowedFd(STDOUT_FILENO), concat(reply.days, '\n')));
    TRY(std::move(record));
    return reply.status;
}

Result<Status> serve(std::span<char*> words) {
    if (words.size() != 3 || isatty(STDIN_FILENO) != 0) {
        std::ignore = write_all(BorrowedFd(STDERR_FILENO), "unix_chkpwd is for pam_unix to run; see unix_chkpwd(8)\n");
        return fail(concat("inappropriate use of Unix helper binary [UID=", getuid(), "]"));
    }
    const std::string_view request = words[2];
    if (request == "chkexpiry") return check_expiry(words[1]);
    if (request == "nullok") return check_password(words[1], EmptyPassword::allowed);
    if (request == "nonull") return check_password(words[1], EmptyPassword::refused);
    return fail(concat("unknown request ", quote(request)));
}

} // namespace

int main(int argc, char** argv) {
    openlog("unix_chkpwd", LOG_PID, LOG_AUTHPRIV);
    const int code = guarded([&] {
        const auto outcome = serve({argv, static_cast<std::size_t>(argc)});
        if (outcome) return to_int(*outcome);
        note(LOG_NOTICE, outcome.error().to_string());
        return to_int(outcome.error().status.value_or(Status::system_err));
    });
    // Exit handlers could change the verdict: LeakSanitizer's cannot work in a setgid process.
    _exit(code);
}
