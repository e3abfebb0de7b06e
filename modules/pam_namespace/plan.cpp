#include "pam_namespace/plan.hpp"

#include "pam_namespace/config_files.hpp"
#include "sdk/findings.hpp"

#include <algorithm>

namespace gatehouse::pam_namespace {
namespace {

Failure bad_line(const Rule& rule, std::string message) {
    return Failure({.message = std::move(message), .status = Status::session_err, .where = rule.where});
}

Result<std::string> expand_path(const Rule& rule, const std::string& written, const Account& account) {
    std::string path = expand_variables(written, account.name, account.home);
    if (const auto fault = fault_of_path(path))
        return bad_line(rule, concat(quote(path), ", the path for ", quote(account.name), ", ", *fault));
    return path;
}

Result<Polydir> polydir_for(const Rule& rule, const Account& account, std::pair<uid_t, gid_t> owner) {
    Polydir polydir{.rule = rule, .owner = owner.first, .group = owner.second};
    polydir.path = TRY(expand_path(rule, rule.polydir, account));
    if (rule.method != Method::tmpfs) polydir.prefix = TRY(expand_path(rule, rule.prefix, account));
    return polydir;
}

Result<std::pair<uid_t, gid_t>> owner_to_create_with(const Rule& rule, const Account& user) {
    std::pair owner(user.uid, user.gid);
    if (rule.create && !rule.create->owner.empty()) {
        const auto account = TRY(find_account(rule.create->owner));
        if (!account) return bad_line(rule, concat("create= names the unknown user ", quote(rule.create->owner)));
        owner = {account->uid, account->gid};
    }
    if (rule.create && !rule.create->group.empty()) {
        const auto group = TRY(find_group(rule.create->group));
        if (!group) return bad_line(rule, concat("create= names the unknown group ", quote(rule.create->group)));
        owner.second = group->gid;
    }
    return owner;
}

Result<std::vector<uid_t>> listed_uids(const Call& call, const Rule& rule) {
    std::vector<uid_t> uids;
    for (const std::string& name : rule.users) {
        if (const auto account = TRY(find_account(name)))
            uids.push_back(account->uid);
        else
            call.log(Level::error, rule.where.to_string(), ": unknown user ", quote(name), " is ignored");
    }
    return uids;
}

Result<> add_to_plan(const Login& login, const Rule& rule, Plan& plan) {
    const Call& call = login.call;
    const auto owner = TRY(owner_to_create_with(rule, login.user));
    const auto listed = TRY(listed_uids(call, rule));
    if (rule.is_shared && !login.selinux) {
        call.log(Level::debug, rule.where.to_string(), ": without SELinux, a shared instance is the real directory");
        return {};
    }
    const auto applies_to = [&](const Account& account) {
        return (std::ranges::find(listed, account.uid) != listed.end()) == rule.is_only_for_users;
    };
    const bool unmounts = (call.has("unmnt_remnt") || call.has("unmnt_only")) && applies_to(login.requester);
    if (unmounts) plan.to_unmount.insert(plan.to_unmount.begin(), TRY(polydir_for(rule, login.requester, owner)));
    if (!applies_to(login.user))
        call.log(Level::debug, rule.where.to_string(), ": ", quote(login.user.name), " is exempt");
    else if (!call.has("unmnt_only"))
        plan.to_mount.push_back(TRY(polydir_for(rule, login.user, owner)));
    return {};
}

// Only a fault in the line may be skipped: a failed look-up says nothing about what the line means.
Result<> skip_if_allowed(const Call& call, Result<> outcome) {
    if (outcome || outcome.error().status != Status::session_err || !call.has("ignore_config_error")) return outcome;
    call.log(Level::error, outcome.error().to_string(), " (the line is skipped)");
    return {};
}

} // namespace

Result<Plan> make_plan(const Login& login) {
    Rules parsed;
    const auto files = TRY(with_status(read_config_files(), Status::session_err));
    for (const TextFile& file : files) parse_rules(file, parsed);
    for (const Diagnostic& diagnostic : parsed.diagnostics) {
        Result<> fault = with_status<void>(diagnostic.to_failure(), Status::session_err);
        if (diagnostic.severity == Severity::warning)
            login.call.log(Level::warning, fault.error().to_string());
        else
            TRY(skip_if_allowed(login.call, std::move(fault)));
    }
    log_errors(login.call, parsed.setting_faults);
    Plan plan;
    for (const Rule& rule : parsed.rules) TRY(skip_if_allowed(login.call, add_to_plan(login, rule, plan)));
    return plan;
}

} // namespace gatehouse::pam_namespace
