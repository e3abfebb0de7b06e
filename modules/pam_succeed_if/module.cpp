// Tests the account, and the items of the transaction.
#include <gatehouse/module.hpp>

#include "condition.hpp"

#include <gatehouse/applicant.hpp>
#include <gatehouse/netgroup.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_succeed_if {
namespace {

// The account is looked up only for a field that needs it, so that other tests work for unknown users.
Result<std::string> value_of(Call& call, Field field, const std::string& user) {
    const auto item = [&](Item which) { return std::string(call.item(which).value_or("")); };
    switch (field) {
    case Field::user: return user;
    case Field::uid: return concat(TRY(examined_account(call)).uid);
    case Field::gid: return concat(TRY(examined_account(call)).gid);
    case Field::shell: return TRY(examined_account(call)).shell;
    case Field::home: return TRY(examined_account(call)).home;
    case Field::ruser: return item(Item::remote_user);
    case Field::rhost: return item(Item::remote_host);
    case Field::tty: return item(Item::tty);
    case Field::service: return item(Item::service);
    }
    return fail(Status::service_err);
}

Result<bool> is_in_any_group(const Call& call, std::string_view user, const Condition& condition) {
    const auto account = TRY(find_account(user));
    if (!account) return false;
    if (condition.is_negated) return is_in_refused_group(call, *account, condition.groups());
    return is_in_granted_group(call, *account, condition.groups());
}

Result<bool> holds(Call& call, const Condition& condition, const std::string& user) {
    const std::string value = TRY(value_of(call, condition.field, user));
    if (call.has("debug"))
        call.log(Level::debug, "'", condition.field_word, "' resolves to '",
                 condition.field != Field::user || loggable_name(call, user) ? value : "<unknown>", "'");
    if (!condition.is_about_membership()) return condition.holds_for(value);

    const std::string& member = condition.field == Field::ruser ? value : user;
    if (condition.test == Test::in_group) return TRY(is_in_any_group(call, member, condition)) != condition.is_negated;
    return is_in_netgroup(condition.operand, {call.item(Item::remote_host), member}) != condition.is_negated;
}

} // namespace

// It declares no `options`, because the words of its conditions would be logged as unknown ones.
struct SucceedIf {
    static Outcome run(Call& call) {
        if (call.operation() == Operation::setcred) return Status::ignore;
        const auto conditions = TRY(parse_conditions(call));
        const std::string user = call.has("use_uid") ? TRY(examined_account(call)).name : std::string(TRY(call.user()));
        if (conditions.empty()) call.log(Level::info, "no condition detected; module succeeded");
        for (const Condition& condition : conditions) {
            const bool is_met = TRY(holds(call, condition, user));
            if (!call.has("quiet") && !call.has(is_met ? "quiet_success" : "quiet_fail"))
                call.log(Level::info, "requirement \"", condition.to_string(), is_met ? "\" was" : "\" not",
                         " met by user \"", loggable_name(call, user).value_or("<unknown>"), '"');
            if (!is_met) return Status::auth_err;
        }
        return Status::success;
    }
};

} // namespace gatehouse::pam_succeed_if

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_succeed_if::SucceedIf)
