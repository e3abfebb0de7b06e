// Lets root through without a password. Under SELinux, being uid 0 is not enough: the policy must agree.
#include <gatehouse/declaration.hpp>

#include <gatehouse/selinux.hpp>

namespace gatehouse::pam_rootok {
namespace {

// libselinux's struct av_decision.
struct Decision {
    unsigned allowed, decided, audit_allow, audit_deny, sequence, flags;
};
constexpr unsigned permissive_domain = 1;

// Asks the kernel itself: selinux_check_access() would print to the host's stderr and keep a descriptor open.
Result<bool> policy_allows_rootok(const Logger& logger, const Selinux& selinux) {
    const auto passwd_class = TRY(selinux.function<unsigned short(const char*)>("string_to_security_class"))("passwd");
    const unsigned rootok =
        TRY(selinux.function<unsigned(unsigned short, const char*)>("string_to_av_perm"))(passwd_class, "rootok");
    if (rootok == 0) return TRY(selinux.function<int()>("security_deny_unknown"))() == 0;

    // The context of whoever started this program, not the one that its own file gave it.
    const std::string caller = TRY(selinux.previous_context());
    auto* const decide = TRY(selinux.function<int(const char*, const char*, unsigned short, unsigned, Decision*)>(
        "security_compute_av_flags_raw"));
    Decision decision{};
    if (decide(caller.c_str(), caller.c_str(), passwd_class, rootok, &decision) < 0)
        return fail_errno("cannot ask the SELinux policy about ", caller);
    if ((decision.allowed & rootok) != 0) return true;

    const bool is_permissive =
        (decision.flags & permissive_domain) != 0 || TRY(selinux.function<int()>("security_getenforce"))() == 0;
    logger.log(Level::notice, "SELinux denies passwd:rootok to ", caller, is_permissive ? ", but is permissive" : "");
    return is_permissive;
}

Result<bool> caller_is_root(const Login& login, const Host& host, const Logger& logger) {
    if (login.caller_uid != 0) return false;
    // An image has no running policy to ask.
    if (!host.is_this_machine()) return true;
    const auto selinux = TRY(Selinux::load_if_enabled());
    return selinux ? policy_allows_rootok(logger, *selinux) : true;
}

} // namespace

struct Rootok {
    static constexpr About about{.summary = "passes when the caller is root", .role = Role::trust};

    struct Settings {
        Flag debug{"debug", "Log the verdict."};
    };

    static void describe(const Settings& /*settings*/, Description& it) { it.always().returns(success_or_failure); }

    static Result<Login> login(const Settings& /*settings*/, ModuleCall& call) { return login_so_far(call); }

    static Verdict decide(const Settings& /*settings*/, const Login& login, const Host& host, const Logger& logger) {
        if (TRY(with_status(caller_is_root(login, host, logger), Status::auth_err)))
            return admit({}, "root check succeeded");
        return refuse(Status::auth_err, {}, "root check failed").logged_as(Level::debug);
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_rootok

GATEHOUSE_DECLARE(pam_rootok, gatehouse::pam_rootok::Rootok, authenticate, setcred, acct_mgmt, chauthtok)
