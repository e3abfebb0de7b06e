// Admits or refuses by who logs in from where: the first rule of access.conf that matches decides.
// A rule that cannot be read or cannot be matched refuses, so that no fault lets anyone slip past a refusal.
#include <gatehouse/module.hpp>

#include "matcher.hpp"
#include "os/host_name.hpp"
#include "sdk/applicant.hpp"
#include "sources.hpp"

namespace gatehouse::pam_access {
namespace {

Result<Origin> origin_of(Call& call) {
    if (const auto host = call.item(Item::remote_host); host && !host->empty()) return Origin::host(*host);
    const auto terminal = TRY(with_status(terminal_name(call), Status::abort));
    return Origin::local(terminal.value_or(call.item(Item::service).value_or("")));
}

// Whether a rule matched by a plain ALL, so that the origin was not the reason.
bool matched_any_origin(const Rule& rule, Origin& origin) {
    if (rule.origins.size() > 1) return false;
    for (const OriginPattern& pattern : rule.origins.front())
        if (origin.matches(pattern).value_or(false)) return pattern.kind == OriginPattern::Kind::all;
    return false;
}

class Search {
public:
    Search(const Call& call, Matcher& login) : call_(call), login_(login) {}

    /// True if no rule matches.
    Result<bool> admits() {
        const auto paths = TRY(table_paths(call_));
        for (const std::string& path : paths) {
            const Table table = parse_table(TRY(read_table(path, call_)), Separators::chosen_by(call_));
            for (const Rule& rule : table.rules)
                if (TRY(decides(rule))) return conclude(rule);
        }
        return true;
    }

private:
    Result<bool> decides(const Rule& rule) {
        auto match = matches(rule);
        if (match) return match;
        if (match.error().where.file.empty()) match.error().where = rule.where;
        // Passing over a grant can admit only someone whom a later rule, or the lack of one, admits anyway.
        if (!rule.grants || match.error().code != undecidable) return match;
        call_.log(Level::notice, match.error().to_string());
        return false;
    }

    Result<bool> matches(const Rule& rule) {
        const bool is_about_user = rule.users.empty() || TRY(login_.matches(rule.users));
        if (rule.fault && is_about_user) return rule.fault->to_failure();
        if (rule.fault) call_.log(Level::error, rule.fault->to_string());
        if (!is_about_user) return false;
        may_enter_elsewhere_ = may_enter_elsewhere_ || rule.grants;
        return login_.matches(rule.origins);
    }

    [[nodiscard]] bool conclude(const Rule& rule) const {
        call_.log(Level::debug, rule.where.to_string(), ": this rule ", rule.grants ? "admits" : "refuses");
        if (!rule.grants && (may_enter_elsewhere_ || !matched_any_origin(rule, login_.origin)))
            audit_refusal(call_, AuditType::anom_login_location, "pam_access");
        return rule.grants;
    }

    const Call& call_;
    Matcher& login_;
    bool may_enter_elsewhere_ = false;
};

} // namespace

struct Access {
    static constexpr Options options{"accessfile=", "fieldsep=", "listsep=", "noaudit",
                                     "nodefgroup",  "nodns",     "quiet_log"};

    static Outcome run(Call& call) {
        if (call.operation() == Operation::setcred) return Status::ignore;
        TRY(user_or(call, Status::user_unknown));
        Account account = TRY(call.account());
        Origin origin = TRY(origin_of(call));
        Matcher login{std::move(account), std::move(origin), Origin::host(host_name()), !call.has("nodefgroup")};

        const auto admitted = Search(call, login).admits();
        if (admitted && *admitted) return Status::success;
        if (!admitted) call.log(admitted.error());
        if (!call.has("quiet_log"))
            call.log(Level::error, "access denied for user `", login.account.name, "' from `", login.origin.name(),
                     "'");
        return admitted ? Status::perm_denied : admitted.error().status.value_or(Status::perm_denied);
    }
};

} // namespace gatehouse::pam_access

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_access::Access)
