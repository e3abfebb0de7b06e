// Gives the session a kernel keyring of its own.
#include <gatehouse/declaration.hpp>

#include <gatehouse/privilege_drop.hpp>

#include <linux/keyctl.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace gatehouse::pam_keyinit {

struct Settings {
    Flag force{"force", "Replace any session keyring. The keys of the old one are out of reach from then on."};
    Flag revoke{"revoke", "When the session closes, revoke the keyring, if this handle made it."};
    Flag debug{"debug", "Log the new keyring's number."};
};

namespace {

// One for the handle: a stack may name this module several times, and all its rules share the keyring.
struct SessionKeyring {
    long serial = 0; ///< 0 until a rule has made one.
    bool is_to_be_revoked = false;
};
constexpr const char* keyring_key = "gatehouse.pam_keyinit.keyring";

long key_control(long command, long first = 0, long second = 0) {
    return syscall(SYS_keyctl, command, first, second, 0L, 0L);
}

Result<bool> has_only_default_keyring() {
    const long session = key_control(KEYCTL_GET_KEYRING_ID, KEY_SPEC_SESSION_KEYRING);
    if (session < 0 && errno == ENOSYS) return false;
    const long fallback = session < 0 ? session : key_control(KEYCTL_GET_KEYRING_ID, KEY_SPEC_USER_SESSION_KEYRING);
    if (fallback < 0) return fail_errno("cannot find the session keyring");
    return session == fallback;
}

Result<> join_new_keyring(SessionKeyring& keyring, bool is_forced) {
    if (!is_forced && !TRY(has_only_default_keyring())) return {};
    const long serial = key_control(KEYCTL_JOIN_SESSION_KEYRING);
    if (serial < 0) return fail_errno("cannot make a session keyring");
    keyring.serial = serial;
    if (key_control(KEYCTL_LINK, KEY_SPEC_USER_KEYRING, KEY_SPEC_SESSION_KEYRING) < 0)
        return fail_errno("cannot link the user's keyring into the session's");
    return {};
}

Outcome establish(const Settings& settings, ModuleCall& call, Status on_failure) {
    if (call.kept<SessionKeyring>(keyring_key) == nullptr) TRY(call.keep(keyring_key, SessionKeyring()));
    SessionKeyring& keyring = *call.kept<SessionKeyring>(keyring_key);
    keyring.is_to_be_revoked = keyring.is_to_be_revoked || settings.revoke;
    if (keyring.serial != 0) return Status::success;

    const Account account = TRY(call.account());
    TRY(with_status(with_real_ids_of(account, [&] { return join_new_keyring(keyring, settings.force); }), on_failure));
    if (keyring.serial != 0) call.log(Level::debug, "made the session keyring ", keyring.serial);
    return Status::success;
}

// The right to revoke it comes from possessing it, so no change of identity is needed.
Status release(ModuleCall& call) {
    auto* keyring = call.kept<SessionKeyring>(keyring_key);
    if (keyring == nullptr || keyring->serial == 0 || !keyring->is_to_be_revoked) return Status::success;
    if (key_control(KEYCTL_REVOKE, std::exchange(keyring->serial, 0)) < 0)
        call.log(Level::warning, fail_errno("cannot revoke the session keyring").value().message);
    return Status::success;
}

} // namespace

struct KeyInit {
    static constexpr About about{.summary = "makes a session keyring", .role = Role::helper};
    using Settings = pam_keyinit::Settings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure).returns(Operation::authenticate, {Status::ignore});
    }

    static Outcome authenticate(ModuleCall& /*call*/) { return Status::ignore; }
    static Outcome setcred(const Settings& settings, ModuleCall& call) {
        if (call.has_flag(PAM_ESTABLISH_CRED)) return establish(settings, call, Status::cred_err);
        return call.has_flag(PAM_DELETE_CRED) ? release(call) : Status::ignore;
    }
    static Outcome open_session(const Settings& settings, ModuleCall& call) {
        return establish(settings, call, Status::session_err);
    }
    static Outcome close_session(ModuleCall& call) { return release(call); }
};

} // namespace gatehouse::pam_keyinit

GATEHOUSE_DECLARE(pam_keyinit, gatehouse::pam_keyinit::KeyInit, authenticate, setcred, open_session, close_session)
