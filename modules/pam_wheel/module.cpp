// Lets only a group's members become another user. The applicant is the real uid: a login name could be borrowed.
#include <gatehouse/declaration.hpp>

#include "gates/named_groups.hpp"

#include <array>

namespace gatehouse::pam_wheel {
namespace {

constexpr std::string_view usual_group = "wheel";

// A group that cannot be looked up is passed over.
std::optional<Group> chosen_group(std::string_view name, const Host& host, const Logger& logger) {
    const auto or_nothing = [&](const Result<std::optional<Group>>& group) {
        if (!group) logger.log(group.error());
        return group.value_or(std::nullopt);
    };
    if (!name.empty()) return or_nothing(host.find_group(name));
    auto wheel = or_nothing(host.find_group(usual_group));
    return wheel ? wheel : or_nothing(host.find_group(gid_t{0}));
}

} // namespace

struct Wheel {
    static constexpr About about{.summary = "requires the caller to be in a group", .role = Role::gate};

    struct Settings {
        Text group{"group", "", "Use this group.", {.placeholder = "NAME"}};
        Flag deny{"deny", "Refuse the members, and pass everyone else."};
        Flag trust{"trust", "Return `success` for a caller who passes, which can spare them the password."};
        Flag root_only{"root_only", "Check only when the target user has uid 0."};
        Flag use_uid{"use_uid", "No effect: the real uid is always used."};
        Flag debug{"debug", "Log the verdict with both names and the group."};
    };

    static void describe(const Settings& settings, Description& it) {
        it.always().returns(ignore_or_failure).returns(Operation::setcred, {Status::success});
        it.with(settings.trust)
            .is(Role::trust)
            .does("trusts callers in a group")
            .returns(success_ignore_or_failure)
            .returns(Operation::setcred, {Status::success});
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        const NamedGroup group{settings.group.text(), rule};
        if (!host.has_files() || group.name.empty()) return {};
        if (settings.deny) return check_refused_groups(host.root(), std::array{group});
        const auto absent = check_group_exists(host.root(), group);
        return absent ? Diagnostics{*absent} : Diagnostics();
    }

    static Result<Login> login(const Settings& /*settings*/, ModuleCall& call) {
        return login_of(call, Status::service_err);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        const Account target = TRY(host.account(login.user));
        if (settings.root_only && !target.is_root()) return abstain();

        const auto applicant = TRY(host.find_account(login.caller_uid));
        if (!applicant)
            return fail(Status::service_err, concat("the calling uid ", login.caller_uid, " has no account"));
        const std::string_view written = settings.group.text();
        const auto group = chosen_group(written, host, logger);
        if (!group && !settings.deny)
            return fail(Status::auth_err, concat("there is no group ", written.empty() ? "0" : written));

        const std::string_view sought = written.empty() ? usual_group : written;
        const std::array named{NamedGroup{group ? std::string_view(group->name) : sought}};
        const bool is_member = settings.deny
                                   ? TRY(find_refused_group(*applicant, named, login, host, logger)).has_value()
                                   : TRY(host.is_member(*applicant, *group));
        const bool passes = is_member != settings.deny;
        const Status pass = settings.trust && group ? Status::success : Status::ignore;
        return Verdict(passes ? pass : Status::perm_denied, {},
                       concat("Access ", passes ? "granted" : "denied", " to '", applicant->name, "' for '",
                              target.name, "': the caller is ", is_member ? "in " : "not in ", quote(named[0].name)))
            .logged_as(settings.debug ? std::optional(Level::notice) : std::nullopt);
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::success; }
};

} // namespace gatehouse::pam_wheel

GATEHOUSE_DECLARE(pam_wheel, gatehouse::pam_wheel::Wheel, authenticate, setcred, acct_mgmt)
