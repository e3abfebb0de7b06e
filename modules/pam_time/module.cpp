// Refuses a login outside the hours that time.conf gives it.
#include <gatehouse/declaration.hpp>

#include "gates/rule_file.hpp"
#include "gates/unknown_names.hpp"
#include "timetable/parser.hpp"

namespace gatehouse::pam_time {

struct Time {
    static constexpr About about{.summary = "applies time.conf", .role = Role::gate};

    struct Settings {
        Path conffile{"conffile", "", "Read this file. If it is absent, that is logged and there are no rules."};
        Flag noaudit{"noaudit", "Send no audit record for a refusal."};
        Flag audit{"audit",
                   "Log the name of a refused user who has no account. It may be a mistyped password.",
                   {.is_not_in_linux_pam = true}};
        Flag debug{"debug", "Log which file is read."};
        File usual_file{"/etc/security/time.conf", "The rules, unless `conffile=` names others. It may be absent."};
        File zone{timetable::local_zone_path, "The time zone in which they are read."};

        [[nodiscard]] std::string path() const { return conffile.text().empty() ? usual_file.path() : conffile.text(); }
    };

    static void describe(const Settings& /*settings*/, Description& it) { it.always().returns(success_or_failure); }

    static Result<Login> login(const Settings& /*settings*/, ModuleCall& call) {
        return timetable::login_with_terminal(call);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        logger.log(Level::debug, "conffile=", settings.path());
        RuleLookups lookups(host, login.user);
        const auto rejection = [&](Location where, std::string_view why) {
            const bool may_be_named = settings.audit || lookups.account() != nullptr;
            return refuse(Status::perm_denied, std::move(where),
                          concat("user ", may_be_named ? login.user : "(unknown)", " rejected ", why));
        };
        const auto file = read_rules(settings, host);
        if (!file) {
            logger.log(file.error());
            if (holds_no_rules(file.error()) || lookups.passes_unread_rules(file.error(), login)) return admit();
            return rejection(at(settings.path()), "for want of the rules");
        }
        const auto refusal = refusing_rule(*file, login, lookups, host, logger);
        log_errors(logger, lookups.faults());
        if (!refusal) return admit();
        return rejection(*refusal, "at this time").audited_as(AuditType::anom_login_time, !settings.noaudit);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        if (!host.has_files()) return {};
        const auto file = read_rules(settings, host);
        if (!file) return {unreadable_file(settings.path(), file.error())};
        const timetable::Timetable table = timetable::parse(*file, timetable::Dialect::time);
        Diagnostics found = check_readable_by_all(settings.path(), host.root());
        found.insert(found.end(), table.findings.begin(), table.findings.end());
        UnknownNames names(host.root(), found);
        for (const timetable::Rule& rule : table.rules) {
            for (const auto& term : rule.users) {
                if (term.operand.starts_with('%')) names.check_group(rule.where, term.operand.substr(1));
                if (term.operand.starts_with('@')) names.check_netgroup(rule.where, term.operand.substr(1));
            }
        }
        if (!table.rules.empty()) timetable::check_zone(host.root(), found);
        return found;
    }

private:
    static Result<TextFile> read_rules(const Settings& settings, const Host& host) {
        const std::string path = settings.path();
        if (path != settings.usual_file.path()) return read_config(path, host.root());
        return TRY(host.read_config_if_present(path)).value_or(TextFile{.path = path});
    }

    // Every rule about the login must allow the present moment. Returns the place of the first that does not.
    static std::optional<Location> refusing_rule(const TextFile& file, const Login& login, RuleLookups& lookups,
                                                 const Host& host, const Logger& logger) {
        const timetable::Timetable table = timetable::parse(file, timetable::Dialect::time);
        log_errors(logger, table.findings);
        std::optional<timetable::Moment> now;
        for (const timetable::Rule& rule : table.rules) {
            const Truth concerned = rule.concerns(login, lookups, IfUnknown::report);
            if (concerned == Truth::no) continue;
            if (!now) now = timetable::current_moment(host, logger);
            if (!rule.includes(*now) && lookups.refusal_stands(concerned, rule.basis, login))
                return at(rule.where.file, rule.where.line);
        }
        return std::nullopt;
    }
};

} // namespace gatehouse::pam_time

GATEHOUSE_DECLARE(pam_time, gatehouse::pam_time::Time, acct_mgmt)
