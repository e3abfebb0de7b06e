#include "logins.hpp"

#include <gatehouse/utmp.hpp>

#include <utmp.h>

#include <csignal>

namespace gatehouse::pam_limits {
namespace {

bool has_ended(const UtmpEntry& login) {
    return kill(login.process, 0) != 0 && errno == ESRCH;
}

Result<bool> counts_towards(const UtmpEntry& login, const Account& account, const Plan& plan) {
    if (login.is_waiting || login.user.empty()) return false;
    if (plan.counts_every_login) return true;
    if (has_ended(login)) return false;
    const Domain& domain = plan.logins->domain;
    if (domain.kind == Domain::Kind::all_together) return true;
    if (login.user == std::string_view(account.name).substr(0, UT_NAMESIZE)) return true;
    if (domain.kind != Domain::Kind::group_together) return false;
    const auto other = TRY(find_account(login.user));
    return other ? is_in_domain(*other, domain) : false;
}

} // namespace

Result<rlim_t> count_logins(const Call& call, const Account& account, const Plan& plan) {
    std::optional<Error> fault;
    const auto unless_failed = [&]<typename T>(Result<T> result) -> Result<T> {
        if (result.has_value() || is_exhaustion(result.error().code)) return result;
        fault = std::move(result.error());
        return T();
    };
    const std::vector<UtmpEntry> logins = TRY(unless_failed(current_logins()));
    rlim_t count = 0;
    for (const UtmpEntry& login : logins)
        if (TRY(unless_failed(counts_towards(login, account, plan)))) ++count;
    if (fault) call.log(Level::error, "some logins are not counted: ", fault->to_string());
    return count;
}

} // namespace gatehouse::pam_limits
