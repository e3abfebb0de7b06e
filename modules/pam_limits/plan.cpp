#include "plan.hpp"

#include <gatehouse/utmp.hpp>

#include <utmp.h>

#include <algorithm>
#include <csignal>

namespace gatehouse::pam_limits {
namespace {

bool is_within(id_t id, const IdRange& range) {
    return range.least <= id && id <= range.most;
}

Result<bool> has_gid(const Account& account, gid_t gid, const Host& host) {
    const auto group = TRY(host.find_group(gid));
    return group ? host.is_member(account, *group) : false;
}

// Leaving aside that most domains spare root.
Result<bool> is_in_domain(const Account& account, const Domain& domain, const Host& host) {
    if (domain.kind == Domain::Kind::anyone || domain.kind == Domain::Kind::all_together) return true;
    if (domain.kind == Domain::Kind::user)
        return domain.ids ? is_within(account.uid, *domain.ids) : account.name == domain.name;
    if (!domain.ids) return host.is_member(account, domain.name);
    return domain.ids->is_exact ? has_gid(account, domain.ids->least, host) : is_within(account.gid, *domain.ids);
}

Result<bool> applies_to(const Account& account, const Rule& rule, const Host& host) {
    const Domain& domain = rule.domain;
    if (rule.effect == Rule::Effect::exempt)
        return domain.kind <= Domain::Kind::group ? is_in_domain(account, domain, host) : false;
    if (rule.effect == Rule::Effect::limit && domain.counts_together() && rule.subject != Subject::logins) return false;
    if (!account.is_root() || domain.kind == Domain::Kind::user) return is_in_domain(account, domain, host);
    return domain.kind == Domain::Kind::group && domain.ids && is_within(0, *domain.ids);
}

void add_limit(Plan& plan, const Rule& rule, bool is_for_root) {
    const auto take_unless_outranked = [&](const Rule*& winner) {
        if (winner != nullptr && winner->domain.kind < rule.domain.kind && !is_for_root) return false;
        winner = &rule;
        return true;
    };
    switch (rule.subject) {
    case Subject::resource: {
        Plan::Resource& resource = plan.resources.at(static_cast<std::size_t>(rule.resource));
        // A "-" rule whose soft half is outranked by an earlier line loses its hard half too.
        if (rule.sets_soft && !take_unless_outranked(resource.soft)) break;
        if (rule.sets_hard) take_unless_outranked(resource.hard);
        break;
    }
    case Subject::logins:
    case Subject::system_logins:
        take_unless_outranked(plan.logins);
        plan.counts_every_login = rule.subject == Subject::system_logins;
        break;
    // For these three the last line wins, however general.
    case Subject::priority: plan.priority = &rule; break;
    case Subject::no_new_privileges: plan.no_new_privileges = &rule; break;
    case Subject::root_directory: plan.root_directory = &rule; break;
    }
}

bool has_ended(const UtmpEntry& login) {
    return kill(login.process, 0) != 0 && errno == ESRCH;
}

Result<bool> counts_towards(const UtmpEntry& login, const Account& account, const Plan& plan, const Host& host) {
    if (login.is_waiting || login.user.empty()) return false;
    if (plan.counts_every_login) return true;
    if (host.is_this_machine() && has_ended(login)) return false;
    const Domain& domain = plan.logins->domain;
    if (domain.kind == Domain::Kind::all_together) return true;
    if (login.user == std::string_view(account.name).substr(0, UT_NAMESIZE)) return true;
    if (domain.kind != Domain::Kind::group_together) return false;
    const auto other = TRY(host.find_account(login.user));
    return other ? is_in_domain(*other, domain, host) : false;
}

} // namespace

Result<Plan> plan_for(const Account& account, std::span<const Rule> rules, const Host& host, Diagnostics& faults) {
    Plan plan;
    for (const Rule& rule : rules) {
        const auto applies = applies_to(account, rule, host);
        if (!applies.has_value() && is_exhaustion(applies.error().code))
            return fail_at(rule.where, applies.error().message);
        if (!applies.has_value()) faults.push_back({.where = rule.where, .message = applies.error().message});
        const bool confines = rule.subject == Subject::root_directory;
        if (!applies.value_or(confines)) continue;
        if (rule.effect == Rule::Effect::exempt) return Plan{.is_exempt = true};
        add_limit(plan, rule, account.is_root());
        if (confines) plan.is_root_directory_in_doubt = !applies.has_value();
    }
    return plan;
}

Result<rlim_t> count_logins(const Account& account, const Plan& plan, const Host& host, const Logger& logger) {
    std::optional<Error> fault;
    const auto unless_failed = [&]<typename T>(Result<T> result) -> Result<T> {
        if (result.has_value() || is_exhaustion(result.error().code)) return result;
        fault = std::move(result.error());
        return T();
    };
    const std::vector<UtmpEntry> logins = TRY(unless_failed(current_logins(host.root())));
    rlim_t count = 0;
    for (const UtmpEntry& login : logins)
        if (TRY(unless_failed(counts_towards(login, account, plan, host)))) ++count;
    if (fault) logger.log(Level::error, "some logins are not counted: ", fault->to_string());
    return count;
}

} // namespace gatehouse::pam_limits
