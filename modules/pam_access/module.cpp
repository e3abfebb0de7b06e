// Admits or refuses by who logs in from where: the first rule of access.conf that matches decides.
// In doubt a grant is passed over and a refusal holds, so that a fault neither admits anyone nor refuses bystanders.
#include <gatehouse/declaration.hpp>

#include "gates/rule_file.hpp"
#include "inspection.hpp"
#include "matcher.hpp"

#include <gatehouse/applicant.hpp>

namespace gatehouse::pam_access {

struct AccessSettings {
    Path accessfile{"accessfile", "", "Read this file alone. It must exist."};
    Text fieldsep{
        "fieldsep", "", "Any of these separates the fields, in place of the colon.", {.placeholder = "CHARACTERS"}};
    Text listsep{"listsep",
                 "",
                 "Any of these separates the words of a list, in place of comma, space and tab. With `listsep=,` a "
                 "name may have a blank in it, and blanks around a name are part of it.",
                 {.placeholder = "CHARACTERS"}};
    Flag nodefgroup{"nodefgroup", "A word without parentheses names a user, and never a group."};
    Flag noaudit{"noaudit", "Send no audit record for a refusal."};
    Flag quiet_log{"quiet_log",
                   "Do not log a refusal. Errors are still logged. Linux-PAM has it in versions after 1.5.2.",
                   {.is_not_in_linux_pam = true}};
    Flag nodns{
        "nodns",
        "No effect: the words of a rule are never looked up as host names. Linux-PAM has it in versions after 1.5.2.",
        {.is_not_in_linux_pam = true}};
    Flag debug{"debug", "Log which rule decided."};
    File usual_file{"/etc/security/access.conf", "The rules, unless `accessfile=` names others. It may be absent."};
    File directory{"/etc/security/access.d", "Its `.conf` files follow those rules, in the byte order of their names."};
};

namespace {

std::string first_path(const AccessSettings& settings) {
    return settings.accessfile.given().value_or(settings.usual_file.path());
}

Result<std::vector<std::string>> further_paths(const AccessSettings& settings, const Host& host) {
    if (settings.accessfile.is_given()) return {};
    return list_files(settings.directory, ".conf", host.root());
}

// A file that is absent has no rules, unless `accessfile=` names it: failing to open that is the error abort.
Result<Table> read_table(const std::string& path, const AccessSettings& settings, const Host& host) {
    Separators separators;
    if (settings.fieldsep.is_given()) separators.fields = settings.fieldsep.text();
    if (settings.listsep.is_given()) separators.items = settings.listsep.text();
    if (!settings.accessfile.is_given()) {
        const auto file = TRY(host.read_config_if_present(path));
        return file ? parse_table(*file, separators) : Table();
    }
    auto file = read_config(path, host.root());
    if (!file && file.error().code != 0) file.error().status = Status::abort;
    return parse_table(TRY(std::move(file)), separators);
}

Origin origin_of(const Login& login, const Host& host) {
    if (!login.remote_host.value_or("").empty()) return Origin::host(*login.remote_host, host);
    return Origin::local(login.tty ? short_terminal_name(*login.tty) : login.service, host);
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
    Search(const AccessSettings& settings, const Login& login, const Account& account, const Host& host,
           const Logger& logger)
        : settings_(settings), login_(login), host_(host), logger_(logger),
          matcher_{account.name, RuleLookups(host, account), origin_of(login, host), Origin::host(host.name(), host),
                   !settings.nodefgroup} {}

    Verdict verdict() {
        Verdict found = search_all();
        log_errors(logger_, matcher_.lookups.faults());
        return found;
    }

private:
    Verdict search_all() {
        if (auto found = search(first_path(settings_))) return std::move(*found);
        const auto paths = further_paths(settings_, host_);
        if (!paths) return without_rules(settings_.directory, paths.error());
        for (const std::string& path : *paths)
            if (auto found = search(path)) return std::move(*found);
        return admit();
    }

    std::optional<Verdict> search(const std::string& path) {
        const auto table = read_table(path, settings_, host_);
        if (!table && (table.error().status || !holds_no_rules(table.error())))
            return without_rules(path, table.error());
        if (!table) {
            logger_.log(table.error());
            return std::nullopt;
        }
        log_errors(logger_, table->findings);
        for (const Rule& rule : table->rules) {
            matcher_.lookups.enter(rule.where);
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
        const Truth match = matches(rule, rule.written);
        // Where both lines are out of shape, as in a file that is indented throughout, no reading has only the refusal.
        if (match == Truth::no && !was_meant_to_enter_)
            return matcher_.lookups.refusal_stands(matches(rule, rule.meant), Basis::guess, login_);
        return matcher_.lookups.refusal_stands(match, rule.basis, login_);
    }

    Truth matches(const Rule& rule, const std::optional<Fields>& fields) {
        if (!fields) return Truth::no;
        const Truth user = matcher_.matches(rule, fields->users);
        if (user == Truth::no) return user;
        may_enter_elsewhere_ = may_enter_elsewhere_ || rule.grants;
        return std::min(user, matcher_.matches(rule, fields->origins));
    }

    Verdict conclude(const Rule& rule) {
        if (rule.grants) return admit(rule.where, "this rule admits");
        if (settings_.quiet_log) logger_.log(Level::debug, "this rule refuses (", rule.where.to_string(), ')');
        const bool is_due_to_origin = may_enter_elsewhere_ || !matched_any_origin(rule, matcher_.origin);
        return denial(Status::perm_denied, rule.where)
            .audited_as(AuditType::anom_login_location, is_due_to_origin && !settings_.noaudit);
    }

    // The rules that cannot be read might have matched.
    Verdict without_rules(const std::string& path, const Error& error) {
        logger_.log(error);
        if (!error.status && matcher_.lookups.passes_unread_rules(error, login_)) return admit();
        return denial(error.status.value_or(Status::perm_denied), at(path));
    }

    [[nodiscard]] Verdict denial(Status status, const Location& where) const {
        return refuse(status, where,
                      concat("access denied for user `", matcher_.user, "' from `", matcher_.origin.name(), "'"))
            .logged_as(settings_.quiet_log ? std::nullopt : std::optional(Level::error));
    }

    const AccessSettings& settings_;
    const Login& login_;
    const Host& host_;
    const Logger& logger_;
    Matcher matcher_;
    bool may_enter_elsewhere_ = false;
    bool was_meant_to_enter_ = false;
};

} // namespace

struct Access {
    static constexpr About about{.summary = "applies access.conf", .role = Role::selector};
    using Settings = AccessSettings;

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always().returns(success_ignore_or_failure).returns(Operation::setcred, {Status::ignore});
    }

    static Result<Login> login(const Settings& /*settings*/, ModuleCall& call) {
        TRY(user_or(call, Status::user_unknown));
        if (call.item(Item::remote_host).value_or("").empty()) TRY(with_status(terminal_name(call), Status::abort));
        return login_so_far(call);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        const Account account = TRY(host.account(login.user));
        return Search(settings, login, account, host, logger).verdict();
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::ignore; }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        if (settings.fieldsep.given() == "")
            return {{.name = "bad-option-value", .where = rule, .message = "option fieldsep= needs a character"}};
        if (!host.has_files()) return {};
        Diagnostics found;
        // A program that may not read the first file is refused by Linux-PAM too.
        if (!settings.accessfile.is_given() && !first_closed_part(settings.usual_file, host.root()))
            found = check_readable_by_all(settings.directory, host.root());
        std::vector<Table> tables;
        const auto read = [&](const std::string& path) {
            if (auto table = read_table(path, settings, host))
                tables.push_back(std::move(*table));
            else
                found.push_back(unreadable_file(path, table.error()));
        };
        read(first_path(settings));
        const auto paths = further_paths(settings, host);
        if (!paths) found.push_back(unreadable_file(settings.directory, paths.error()));
        for (const std::string& path : paths.value_or(std::vector<std::string>())) read(path);
        inspect_tables(tables, host.root(), !settings.nodefgroup, found);
        return found;
    }
};

} // namespace gatehouse::pam_access

GATEHOUSE_DECLARE_FOR_ALL(pam_access, gatehouse::pam_access::Access)
