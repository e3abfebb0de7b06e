// Lets root through without a password. Under SELinux, being uid 0 is not enough: the policy must agree.
#include <gatehouse/module.hpp>

#include <gatehouse/selinux.hpp>

#include <unistd.h>

namespace gatehouse::pam_rootok {
namespace {

// libselinux's struct av_decision.
struct Decision {
    unsigned allowed, decided, audit_allow, audit_deny, sequence, flags;
};
constexpr unsigned permissive_domain = 1;

// Asks the kernel itself: selinux_check_access() would print to the host's stderr and keep a descriptor open.
Result<bool> policy_allows_rootok(const Call& call, const Selinux& selinux) {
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
    call.log(Level::notice, "SELinux denies passwd:rootok to ", caller, is_permissive ? ", but is permissive" : "");
    return is_permissive;
}

Result<bool> caller_is_root(const Call& call) {
    if (getuid() != 0) return false;
    const auto selinux = TRY(Selinux::load_if_enabled());
    return selinux ? policy_allows_rootok(call, *selinux) : true;
}

} // namespace

struct Rootok {
    static constexpr Options options{};

    static Outcome authenticate(Call& call) {
        const bool is_root = TRY(with_status(caller_is_root(call), Status::auth_err));
        call.log(Level::debug, "root check ", is_root ? "succeeded" : "failed");
        return is_root ? Status::success : Status::auth_err;
    }
    static Outcome setcred(Call& /*call*/) { return Status::success; }
    static Outcome acct_mgmt(Call& call) { return authenticate(call); }
    static Outcome chauthtok(Call& call) { return authenticate(call); }
};

} // namespace gatehouse::pam_rootok

GATEHOUSE_MODULE(gatehouse::pam_rootok::Rootok, authenticate, setcred, acct_mgmt, chauthtok)
