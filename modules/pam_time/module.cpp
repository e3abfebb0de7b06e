// Refuses a login outside the hours that time.conf gives it.
#include <gatehouse/module.hpp>

#include "gates/rule_file.hpp"
#include "time_conf.hpp"
#include "timetable/parser.hpp"
#include "timetable/request.hpp"

#include <gatehouse/applicant.hpp>
#include <gatehouse/findings.hpp>

namespace gatehouse::pam_time {
namespace {

// Every rule about the request must allow the present moment. Returns the place of the first that does not.
std::optional<Location> refusing_rule(const Call& call, const TextFile& file, const timetable::Request& request,
                                      RuleLookups& lookups) {
    const timetable::Timetable table = timetable::parse(file, timetable::Dialect::time);
    log_errors(call, table.findings);
    std::optional<timetable::Moment> now;
    for (const timetable::Rule& rule : table.rules) {
        const Truth concerned = rule.concerns(request, lookups, IfUnknown::report);
        if (concerned == Truth::no) continue;
        if (!now) now = timetable::current_moment(call);
        if (rule.includes(*now)) continue;
        if ((concerned == Truth::yes && !rule.spares_root) || !lookups.is_root_at_hand(call)) return rule.where;
    }
    return std::nullopt;
}

} // namespace

struct Time {
    static constexpr Options options{"conffile=", "noaudit"};

    static Outcome acct_mgmt(Call& call) {
        const timetable::Request request = TRY(timetable::request_of(call));
        call.log(Level::debug, "conffile=", time_conf_path(call));
        RuleLookups lookups(request.user);
        const auto file = read_time_conf(call);
        if (!file) {
            call.log(file.error());
            return holds_no_rules(file.error()) || lookups.is_root_at_hand(call) ? Status::success
                                                                                 : Status::perm_denied;
        }
        const auto refusal = refusing_rule(call, *file, request, lookups);
        log_errors(call, lookups.faults());
        if (!refusal) return Status::success;
        call.log(Level::notice, refusal->to_string(), ": user ",
                 loggable_name(call, request.user).value_or("(unknown)"), " rejected at this time");
        audit_refusal(call, AuditType::anom_login_time, "pam_time");
        return Status::perm_denied;
    }
};

} // namespace gatehouse::pam_time

GATEHOUSE_MODULE(gatehouse::pam_time::Time, acct_mgmt)
