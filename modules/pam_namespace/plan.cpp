#include "plan.hpp"

#include <gatehouse/findings.hpp>

#include <md5.h>

#include <algorithm>
#include <array>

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

Result<std::vector<uid_t>> listed_uids(const ModuleCall& call, const Rule& rule) {
    std::vector<uid_t> uids;
    for (const std::string& name : rule.users) {
        if (const auto account = TRY(find_account(name)))
            uids.push_back(account->uid);
        else
            call.log(Level::error, rule.where.to_string(), ": unknown user ", quote(name), " is ignored");
    }
    return uids;
}

Result<> add_to_plan(const SessionLogin& login, const Rule& rule, Plan& plan) {
    const ModuleCall& call = login.call;
    const auto owner = TRY(owner_to_create_with(rule, login.user));
    const auto listed = TRY(listed_uids(call, rule));
    if (rule.is_shared && !login.selinux) {
        call.log(Level::debug, rule.where.to_string(), ": without SELinux, a shared instance is the real directory");
        return {};
    }
    const auto applies_to = [&](const Account& account) {
        return (std::ranges::find(listed, account.uid) != listed.end()) == rule.is_only_for_users;
    };
    const bool unmounts = (login.settings.unmnt_remnt || login.settings.unmnt_only) && applies_to(login.requester);
    if (unmounts) plan.to_unmount.insert(plan.to_unmount.begin(), TRY(polydir_for(rule, login.requester, owner)));
    if (!applies_to(login.user))
        call.log(Level::debug, rule.where.to_string(), ": ", quote(login.user.name), " is exempt");
    else if (!login.settings.unmnt_only)
        plan.to_mount.push_back(TRY(polydir_for(rule, login.user, owner)));
    return {};
}

// Only a fault in the line may be skipped: a failed look-up says nothing about what the line means.
Result<> skip_if_allowed(const SessionLogin& login, Result<> outcome) {
    if (outcome || outcome.error().status != Status::session_err || !login.settings.ignore_config_error) return outcome;
    login.call.log(Level::error, outcome.error().to_string(), " (the line is skipped)");
    return {};
}

} // namespace

Result<Plan> make_plan(const SessionLogin& login) {
    Rules parsed;
    const auto files = TRY(with_status(read_config_files(login.settings.config), Status::session_err));
    for (const TextFile& file : files) parse_rules(file, parsed);
    for (const Diagnostic& diagnostic : parsed.diagnostics) {
        Result<> fault = with_status<void>(diagnostic.to_failure(), Status::session_err);
        if (diagnostic.severity == Severity::warning)
            login.call.log(Level::warning, fault.error().to_string());
        else
            TRY(skip_if_allowed(login, std::move(fault)));
    }
    log_errors(login.call, parsed.setting_faults);
    Plan plan;
    for (const Rule& rule : parsed.rules) TRY(skip_if_allowed(login, add_to_plan(login, rule, plan)));
    return plan;
}

namespace {

constexpr std::size_t longest_instance_name = 80;

// The policy may not let a login program open the directory, and from version 3.4 libselinux can do without.
Result<std::string> label_of_directory(const Selinux& selinux, const Directory& directory) {
    auto label = selinux.label_of(directory.fd);
    if (label || label.error().code != EBADF) return label;
    return selinux.label_of(TRY(open_for_changes(directory)));
}

// Empty if nothing has chosen the session's context.
Result<std::string> session_context(const SessionLogin& login) {
    const Selinux& selinux = *login.selinux;
    if (login.settings.use_current_context) return selinux.current_context();
    if (login.settings.use_default_context)
        return selinux.default_context(TRY(selinux.user_for_login(login.user.name)));
    return selinux.exec_context();
}

// Nothing if the instance is to go by the user's name.
Result<std::optional<std::string>> label_for_session(const SessionLogin& login, const Polydir& polydir,
                                                     const std::string& real_label) {
    if (!login.selinux || !polydir.rule.depends_on_selinux()) return std::nullopt;
    const std::string session = TRY(session_context(login));
    if (session.empty()) {
        login.call.log(Level::warning, polydir.rule.where.to_string(),
                       ": no SELinux context is set for the session, so the instance goes by the user's name alone");
        return std::nullopt;
    }
    if (real_label.empty()) return fail(Status::session_err, concat(quote(polydir.path), " has no SELinux label"));
    if (polydir.rule.method == Method::level) return context_with_range(real_label, range_of_context(session));
    return TRY(login.selinux->member_label(session, real_label, "dir"));
}

} // namespace

std::string md5_hex(std::string_view text) {
    std::array<char, MD5_DIGEST_STRING_LENGTH> digest{};
    return MD5Data(reinterpret_cast<const std::uint8_t*>(text.data()), text.size(), digest.data());
}

std::string stored_name(std::string_view name, bool always_hash) {
    if (always_hash) return md5_hex(name);
    if (name.size() <= longest_instance_name) return std::string(name);
    const std::string ending = concat('_', md5_hex(name));
    return concat(name.substr(0, longest_instance_name - ending.size()), ending);
}

Result<InstanceIdentity> identify_instance(const SessionLogin& login, const Polydir& polydir, const Directory& real) {
    InstanceIdentity identity{.name = login.user.name};
    if (login.selinux) identity.label = TRY(label_of_directory(*login.selinux, real));
    if (const auto label = TRY(label_for_session(login, polydir, identity.label)))
        identity = {polydir.rule.is_shared ? *label : concat(*label, '_', login.user.name), *label};
    identity.name = stored_name(identity.name, login.settings.gen_hash);
    return identity;
}

} // namespace gatehouse::pam_namespace
