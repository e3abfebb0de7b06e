// Lets only a group's members become another user. The applicant is the real uid: a login name could be borrowed.
#include <gatehouse/module.hpp>

#include "gates/named_groups.hpp"

#include <gatehouse/applicant.hpp>

#include <unistd.h>

#include <array>

namespace gatehouse::pam_wheel {
namespace {

// A group that cannot be looked up is passed over.
std::optional<Group> chosen_group(const Call& call, std::string_view name) {
    const auto or_nothing = [&](const Result<std::optional<Group>>& group) {
        if (!group) call.log(group.error());
        return group.value_or(std::nullopt);
    };
    if (!name.empty()) return or_nothing(find_group(name));
    auto wheel = or_nothing(find_group("wheel"));
    return wheel ? wheel : or_nothing(find_group(gid_t{0}));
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
        const auto group = chosen_group(call, group_name);
        const bool denies = call.has("deny");
        if (!group && !denies)
            return fail(Status::auth_err, concat("there is no group ", group_name.empty() ? "0" : group_name));

        const std::string_view sought = group_name.empty() ? "wheel" : group_name;
        const std::array named{NamedGroup{group ? std::string_view(group->name) : sought}};
        const bool passes =
            denies ? !TRY(is_in_refused_group(call, *applicant, named)) : TRY(is_member(*applicant, *group));
        if (!group) return passes ? Status::ignore : Status::perm_denied;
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
