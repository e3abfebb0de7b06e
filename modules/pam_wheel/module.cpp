// Lets only a group's members become another user. The applicant is the real uid: a login name could be borrowed.
#include <gatehouse/module.hpp>

#include "sdk/applicant.hpp"

#include <unistd.h>

namespace gatehouse::pam_wheel {
namespace {

Result<std::optional<Group>> chosen_group(std::string_view name) {
    if (!name.empty()) return find_group(name);
    auto wheel = TRY(find_group("wheel"));
    if (wheel) return wheel;
    return find_group(gid_t{0});
}

} // namespace

struct Wheel {
    static constexpr Options options{"deny", "group=", "root_only", "trust", "use_uid"};

    static Outcome authenticate(Call& call) {
        TRY(user_or(call, Status::service_err));
        const Account target = TRY(call.account());
        if (call.has("root_only") && !target.is_root()) return Status::ignore;

        const auto applicant = TRY(find_account(getuid()));
        if (!applicant) return fail(Status::service_err, concat("the calling uid ", getuid(), " has no account"));
        const std::string_view group_name = call.option("group").value_or("");
        const auto group = TRY(chosen_group(group_name));
        if (!group && call.has("deny")) return Status::ignore;
        if (!group) return fail(Status::auth_err, concat("there is no group ", group_name.empty() ? "0" : group_name));

        const bool passes = TRY(is_member(*applicant, *group)) != call.has("deny");
        if (call.has("debug"))
            call.log(Level::notice, "Access ", passes ? "granted" : "denied", " to '", applicant->name, "' for '",
                     target.name, "'");
        if (!passes) return Status::perm_denied;
        return call.has("trust") ? Status::success : Status::ignore;
    }
    static Outcome setcred(Call& /*call*/) { return Status::success; }
    static Outcome acct_mgmt(Call& call) { return authenticate(call); }
};

} // namespace gatehouse::pam_wheel

GATEHOUSE_MODULE(gatehouse::pam_wheel::Wheel, authenticate, setcred, acct_mgmt)
