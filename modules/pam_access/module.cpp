// Admits or refuses by who logs in from where: the first rule of access.conf that matches decides.
// In doubt a grant is passed over and a refusal holds, so that a fault neither admits anyone nor refuses bystanders.
#include <gatehouse/module.hpp>

#include "gates/rule_file.hpp"
#include "matcher.hpp"
#include "sources.hpp"

#include <gatehouse/applicant.hpp>
#include <gatehouse/findings.hpp>
#include <gatehouse/host_name.hpp>

namespace gatehouse::pam_access {
namespace {

Result<Origin> origin_of(Call& call) {
    if (const auto host = call.item(Item::remote_host); host && !host->empty()) return Origin::host(*host);
    const auto terminal = TRY(with_status(terminal_name(call), Status::abort));
    return Origin::local(terminal.value_or(call.item(Item::service).value_or("")));
}

// Whether a rule matched by a plain ALL, so that the origin was not the reason.
bool matched_any_origin(const Rule& rule, Origin& origin) {
    if (!rule.written || rule.written->origins.size() > 1) return false;
    for (const OriginPattern& pattern : rule.written->origins.front())
        if (origin.matches(pattern).value_or(false)) return pattern.kind == OriginPattern::Kind::all;
    return false;
}

class Search {
public:
    Search(const Call& call, Matcher& login) : call_(call), login_(login) {}

    /// True if no rule matches. An error if rules that might have matched cannot be read.
    Result<bool> admits() {
        if (const auto verdict = TRY(verdict_of(first_table_path(call_)))) return *verdict;
        const auto paths = TRY(further_table_paths(call_));
        for (const std::string& path : paths)
            if (const auto verdict = TRY(verdict_of(path))) return *verdict;
        return true;
    }

private:
    Result<std::optional<bool>> verdict_of(const std::string& path) {
        const auto file = read_table(path, call_);
        if (!file && (file.error().status || !holds_no_rules(file.error()))) return Failure(file.error());
        if (!file) {
            call_.log(file.error());
            return std::nullopt;
        }
        const Table table = parse_table(*file, Separators::chosen_by(call_));
        log_errors(call_, table.findings);
        for (const Rule& rule : table.rules) {
            login_.lookups.enter(rule.where);
            if (rule.grants ? grant_holds(rule) : refusal_holds(rule)) return conclude(rule);
        }
        return std::nullopt;
    }

    bool grant_holds(const Rule& rule) {
        if (rule.written)
            return matches(rule, rule.written) == Truth::yes &&
                   (!rule.meant || matches(rule, rule.meant) == Truth::yes);
        was_meant_to_enter_ = was_meant_to_enter_ || matches(rule, rule.meant) == Truth::yes;
        return false;
    }

    bool refusal_holds(const Rule& rule) {
        Truth match = matches(rule, rule.written);
        // Where both lines are out of shape, as in a file that is indented throughout, no reading has only the refusal.
        if (match == Truth::no && !was_meant_to_enter_) match = matches(rule, rule.meant);
        if (match == Truth::no) return false;
        return (match == Truth::yes && !rule.spares_root) || !login_.lookups.is_root_at_hand(call_);
    }

    Truth matches(const Rule& rule, const std::optional<Fields>& fields) {
        if (!fields) return Truth::no;
        const Truth user = login_.matches(rule, fields->users);
        if (user == Truth::no) return user;
        may_enter_elsewhere_ = may_enter_elsewhere_ || rule.grants;
        return std::min(user, login_.matches(rule, fields->origins));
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
    bool was_meant_to_enter_ = false;
};

} // namespace

struct Access {
    static constexpr Options options{"accessfile=", "fieldsep=", "listsep=", "noaudit",
                                     "nodefgroup",  "nodns",     "quiet_log"};

    static Outcome run(Call& call) {
        if (call.operation() == Operation::setcred) return Status::ignore;
        TRY(user_or(call, Status::user_unknown));
        const Account account = TRY(call.account());
        Origin origin = TRY(origin_of(call));
        Matcher login{account.name, RuleLookups(account), std::move(origin), Origin::host(host_name()),
                      !call.has("nodefgroup")};

        const auto admitted = Search(call, login).admits();
        log_errors(call, login.lookups.faults());
        if (!admitted.has_value()) call.log(admitted.error());
        if (admitted.has_value() ? *admitted : !admitted.error().status && login.lookups.is_root_at_hand(call))
            return Status::success;
        if (!call.has("quiet_log"))
            call.log(Level::error, "access denied for user `", login.user, "' from `", login.origin.name(), "'");
        return admitted.has_value() ? Status::perm_denied : admitted.error().status.value_or(Status::perm_denied);
    }
};

} // namespace gatehouse::pam_access

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_access::Access)
