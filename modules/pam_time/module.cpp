// Refuses a login outside the hours that time.conf gives it.
#include <gatehouse/module.hpp>

#include "sdk/applicant.hpp"
#include "time_conf.hpp"
#include "timetable/parser.hpp"
#include "timetable/request.hpp"

namespace gatehouse::pam_time {
namespace {

// Every rule about the request must allow the present moment. Returns the place of the first that does not.
Result<std::optional<Location>> refusing_rule(const Call& call, const timetable::Request& request) {
    const timetable::Timetable table = timetable::parse(TRY(read_time_conf(call)), timetable::Dialect::time);
    std::optional<timetable::Moment> now;
    for (const timetable::Rule& rule : table.rules) {
        const bool is_concerned = TRY(rule.concerns(request));
        if (rule.fault && is_concerned) return rule.fault->to_failure();
        if (rule.fault) call.log(Level::error, rule.fault->to_string());
        if (!is_concerned) continue;
        if (!now) now = TRY(timetable::current_moment());
        if (!rule.includes(*now)) return rule.where;
    }
    return std::nullopt;
}

} // namespace

struct Time {
    static constexpr Options options{"conffile=", "noaudit"};

    static Outcome acct_mgmt(Call& call) {
        const timetable::Request request = TRY(timetable::request_of(call));
        call.log(Level::debug, "conffile=", time_conf_path(call));
        const auto refusal = TRY(with_status(refusing_rule(call, request), Status::perm_denied));
        if (!refusal) return Status::success;
        call.log(Level::notice, refusal->to_string(), ": user ", request.user, " rejected at this time");
        audit_refusal(call, AuditType::anom_login_time, "pam_time");
        return Status::perm_denied;
    }
};

} // namespace gatehouse::pam_time

GATEHOUSE_MODULE(gatehouse::pam_time::Time, acct_mgmt)
