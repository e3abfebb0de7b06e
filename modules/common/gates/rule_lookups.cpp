#include "rule_lookups.hpp"

#include "login_user.hpp"

#include <gatehouse/name_services.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse {
namespace {

// Telling that a name is unknown costs a look-up, and the log takes only so many faults.
constexpr std::size_t most_reports = 20;

// A rule names a user in any letter case.
Result<bool> is_user(const Host& host, const std::string& name) {
    if (TRY(host.find_account(name))) return true;
    const std::string lower = to_lower(name);
    return lower != name && TRY(host.find_account(lower)).has_value();
}

} // namespace

Truth RuleLookups::is_in_group(const std::string& group, IfUnknown if_unknown) {
    const Membership& found = membership(group);
    if (!found) return settle(Failure(found.error()));
    if (!*found && if_unknown == IfUnknown::report && host_.is_this_machine()) {
        if (!daemons_) daemons_ = require_group_daemons();
        if (!*daemons_) return settle(Failure(daemons_->error()));
    }
    if (!*found && wants_report(if_unknown)) note(concat("there is no group ", quote(group)));
    return truth(found->value_or(false));
}

Truth RuleLookups::is_in_group_unless_user(const std::string& name, IfUnknown if_unknown) {
    const Membership& found = membership(name);
    // While groups cannot be looked up, a rule against one user must not come to be against all.
    if (!found) return is_user(host_, name).value_or(false) ? Truth::no : settle(Failure(found.error()));
    if (!*found && wants_report(if_unknown) && !is_user(host_, name).value_or(true))
        note(concat("there is no user or group ", quote(name)));
    return truth(found->value_or(false));
}

Truth RuleLookups::is_in_netgroup(const std::string& netgroup, const NetgroupMember& member, IfUnknown if_unknown) {
    if (host_.is_this_machine() && gatehouse::is_in_netgroup(netgroup, member)) return Truth::yes;
    if (!host_.is_this_machine() && !is_netgroup_missing(host_.root(), netgroup))
        return settle(fail(concat("cannot look up the netgroup ", quote(netgroup), " in an image")));
    if (wants_report(if_unknown) && is_netgroup_missing(host_.root(), netgroup))
        note(missing_netgroup_message(netgroup));
    return Truth::no;
}

Truth RuleLookups::settle(const Result<bool>& answer) {
    if (answer.has_value()) return truth(*answer);
    note(answer.error().message);
    return Truth::maybe;
}

const Account* RuleLookups::account() {
    if (!account_) account_ = host_.find_account(user_);
    const auto& found = *account_;
    return found && found->has_value() ? &found->value() : nullptr;
}

bool RuleLookups::is_root_at_hand(const Login& login) {
    if (!is_at_local_terminal(login)) return false;
    const Account* const known = account();
    return known != nullptr ? known->is_root() : user_ == "root";
}

bool RuleLookups::passes_unread_rules(const Error& error, const Login& login) {
    // Linux-PAM applies a file that is too long for us, and the user of su can arrange a lack of descriptors.
    return (is_called_by_root(login) || error.code == EACCES) && is_root_at_hand(login);
}

bool RuleLookups::refusal_stands(Truth match, Basis basis, const Login& login) {
    if (match == Truth::no) return false;
    // A fault must not open su to a user whom Linux-PAM keeps from becoming root.
    const bool binds_root = basis == Basis::sound || (basis == Basis::literal && !is_called_by_root(login));
    return (match == Truth::yes && binds_root) || !is_root_at_hand(login);
}

const RuleLookups::Membership& RuleLookups::membership(const std::string& group) {
    const auto known = memberships_.find(group);
    if (known != memberships_.end()) return known->second;
    return memberships_.emplace(group, look_up_membership(group)).first->second;
}

RuleLookups::Membership RuleLookups::look_up_membership(const std::string& group) {
    const auto found = TRY(host_.find_group(group));
    if (!found) return std::nullopt;
    if (const Account* const known = account()) return TRY(host_.is_member(*known, *found));
    if (account_ && !*account_) return Failure(account_->error());
    return false;
}

bool RuleLookups::wants_report(IfUnknown if_unknown) const {
    return if_unknown == IfUnknown::report && faults_.size() < most_reports;
}

void RuleLookups::note(std::string message) {
    Diagnostic fault{.where = rule_ != nullptr ? *rule_ : Location(), .message = std::move(message)};
    const bool is_repeat =
        !faults_.empty() && faults_.back().where == fault.where && faults_.back().message == fault.message;
    if (!is_repeat) faults_.push_back(std::move(fault));
}

} // namespace gatehouse
