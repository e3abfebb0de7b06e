// Tests the account, and the items of the transaction.
#include <gatehouse/declaration.hpp>

#include "condition.hpp"
#include "gates/login_user.hpp"

#include <gatehouse/netgroup.hpp>

#include <algorithm>

namespace gatehouse::pam_succeed_if {

struct Settings {
    Flag quiet{"quiet", "Log no condition. Errors are still logged."};
    Flag quiet_fail{"quiet_fail", "Do not log a condition that fails."};
    Flag quiet_success{"quiet_success", "Do not log a condition that holds."};
    ExaminedUser examined;
    Flag debug{"debug", "Log the value of each field."};
    OtherWords words{
        "CONDITION...", OtherWords::Extent::everything,
        "A field, a test and a value. The flags above are flags wherever they stand, so none can be a value."};
};

namespace {

// Generic arguments such as use_first_pass are words of a condition here, as in Linux-PAM.
Result<std::vector<Condition>> conditions_of(const Settings& settings) {
    const std::array flags{&settings.quiet,          &settings.quiet_fail,
                           &settings.quiet_success,  &settings.examined.use_uid,
                           &settings.examined.audit, &settings.debug};
    std::vector<std::string_view> words = settings.words.get();
    std::erase_if(words, [&](std::string_view word) { return std::ranges::count(flags, word, &Flag::name) > 0; });
    return parse_conditions(words);
}

// One login, held against conditions.
struct Examination {
    const Settings& settings;
    const Login& login;
    const Host& host;
    const Logger& logger;
    std::string user;

    [[nodiscard]] std::string_view shown_user() const {
        return loggable_name(host, user, settings.examined.audit).value_or("<unknown>");
    }

    // The account is looked up only for a field that needs it, so that other tests work for unknown users.
    [[nodiscard]] Result<std::string> value_of(Field field) const {
        const auto account = [&] { return settings.examined.account(login, host, logger); };
        switch (field) {
        case Field::user: return user;
        case Field::uid: return concat(TRY(account()).uid);
        case Field::gid: return concat(TRY(account()).gid);
        case Field::shell: return TRY(account()).shell;
        case Field::home: return TRY(account()).home;
        case Field::ruser: return std::string(login.remote_user.value_or(""));
        case Field::rhost: return std::string(login.remote_host.value_or(""));
        case Field::tty: return std::string(login.tty.value_or(""));
        case Field::service: return std::string(login.service);
        }
        return fail(Status::service_err);
    }

    [[nodiscard]] Result<bool> is_member(std::string_view member, const Condition& condition) const {
        if (condition.test == Test::in_netgroup) {
            if (!host.is_this_machine()) return fail("only a running system can be asked about a netgroup");
            return is_in_netgroup(condition.operand, {login.remote_host, member});
        }
        const auto account = TRY(host.find_account(member));
        if (!account) return false;
        if (!condition.is_negated) return find_granted_group(*account, condition.groups(), host, logger).has_value();
        return TRY(find_refused_group(*account, condition.groups(), login, host, logger)).has_value();
    }

    [[nodiscard]] Result<bool> holds(const Condition& condition) const {
        const std::string value = TRY(value_of(condition.field));
        const auto shown_value = [&] {
            return condition.field == Field::user ? shown_user() : std::string_view(value);
        };
        if (settings.debug) logger.log(Level::debug, "'", condition.field_word, "' resolves to '", shown_value(), "'");
        if (!condition.is_about_membership()) return condition.holds_for(value);
        return TRY(is_member(condition.field == Field::ruser ? value : user, condition)) != condition.is_negated;
    }

    [[nodiscard]] std::string report(const Condition& condition, bool is_met) const {
        return concat("requirement \"", condition.to_string(), is_met ? "\" was" : "\" not", " met by user \"",
                      shown_user(), '"');
    }

    [[nodiscard]] Verdict refusal(const Condition& condition) const {
        if (!settings.quiet && !settings.quiet_fail)
            return refuse(Status::auth_err, {}, report(condition, false)).logged_as(Level::info);
        // Without the name, which would cost a look-up.
        return refuse(Status::auth_err, {}, concat("requirement \"", condition.to_string(), "\" not met"))
            .logged_as(std::nullopt);
    }
};

} // namespace

struct SucceedIf {
    static constexpr About about{.summary = "tests the account or the service", .role = Role::gate};
    using Settings = pam_succeed_if::Settings;

    static void describe(const Settings& settings, Description& it) {
        it.always().returns(success_or_failure).returns(Operation::setcred, {Status::ignore});
        it.with(settings.words, {"ingroup", "innetgr", "in", "eq", "=", "=~"}).is(Role::selector);
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        const auto conditions = conditions_of(settings);
        if (!conditions) return {{.name = "bad-option-value", .where = rule, .message = conditions.error().message}};
        if (conditions->empty())
            return {{.severity = Severity::warning,
                     .name = "bad-option-value",
                     .where = rule,
                     .message = "with no condition, pam_succeed_if succeeds for everyone",
                     .help = "add one, such as: uid >= 1000"}};
        Diagnostics found;
        for (const Condition& condition : *conditions) {
            if (auto difference = condition.check_glob(rule)) found.push_back(std::move(*difference));
            if (host.has_files() && condition.test == Test::in_group && condition.is_negated)
                std::ranges::move(check_refused_groups(host.root(), condition.groups(rule)), std::back_inserter(found));
        }
        return found;
    }

    // A malformed rule asks for no name.
    static Result<Login> login(const Settings& settings, ModuleCall& call) {
        const bool asks = !call.item(Item::user) && !settings.examined.use_uid && conditions_of(settings).has_value();
        return asks ? login_of(call) : login_so_far(call);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        const auto conditions = TRY(conditions_of(settings));
        std::string user(login.user);
        if (settings.examined.use_uid) user = TRY(settings.examined.account(login, host, logger)).name;
        if (conditions.empty()) return admit({}, "no condition detected; module succeeded").logged_as(Level::info);

        const Examination examination{settings, login, host, logger, std::move(user)};
        for (const Condition& condition : conditions) {
            if (!TRY(examination.holds(condition))) return examination.refusal(condition);
            if (!settings.quiet && !settings.quiet_success)
                logger.log(Level::info, examination.report(condition, true));
        }
        return admit();
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::ignore; }
};

} // namespace gatehouse::pam_succeed_if

GATEHOUSE_DECLARE_FOR_ALL(pam_succeed_if, gatehouse::pam_succeed_if::SucceedIf)
