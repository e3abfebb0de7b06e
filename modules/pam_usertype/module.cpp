// Tests whether an account is the system's or a person's, as login.defs divides them.
#include <gatehouse/declaration.hpp>

#include "gates/login_user.hpp"

#include <gatehouse/setting_reader.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_usertype {
namespace {

constexpr uid_t last_static_uid = 99;
constexpr uid_t nobody_uid = 65534;
constexpr uid_t default_first_system_uid = 101;
constexpr uid_t default_first_regular_uid = 1000;

constexpr const char* needs_condition = "pam_usertype needs the condition issystem or isregular";

// Unlike other settings, "4,999" is not 4: Linux-PAM takes the default here.
uid_t uid_setting(SettingReader& reader, const File& file, std::string_view key, uid_t fallback) {
    const auto setting = reader.key(key, file);
    if (!setting) return fallback;
    const auto uid_in = [](std::string_view text) {
        return parse_integer<uid_t>(after_prefix(text, "+").value_or(text));
    };
    if (const auto uid = uid_in(setting->value)) return *uid;
    const uid_t taken = uid_in(plain_spelling(setting->value)).value_or(fallback);
    reader.add_finding(
        {.name = "malformed-line",
         .where = setting->where,
         .message = concat(key, " needs a decimal uid, not ", quote(setting->value), "; ", taken, " is used")});
    return taken;
}

struct SystemUids {
    uid_t first = 0;
    uid_t last = 0;

    [[nodiscard]] bool has(uid_t uid) const {
        return uid <= last_static_uid || uid == nobody_uid || (uid >= first && uid <= last);
    }
};

SystemUids read_system_uids(SettingReader& reader, const File& file) {
    const uid_t first_regular = uid_setting(reader, file, "UID_MIN", default_first_regular_uid);
    const uid_t first = uid_setting(reader, file, "SYS_UID_MIN", default_first_system_uid);
    // With UID_MIN 0 this wraps, as in Linux-PAM.
    return {first, uid_setting(reader, file, "SYS_UID_MAX", first_regular - 1)};
}

} // namespace

struct Usertype {
    static constexpr About about{.summary = "tells system accounts from regular ones", .role = Role::gate};

    struct Settings {
        Flag issystem{"issystem", "Succeed for a system account."};
        Flag isregular{"isregular", "Succeed for a regular account. One of the two is needed, and the last counts."};
        ExaminedUser examined;
        File login_defs{login_defs_path, "Has `SYS_UID_MIN`, `SYS_UID_MAX` and `UID_MIN`."};

        [[nodiscard]] bool has_condition() const { return issystem || isregular; }
    };

    static void describe(const Settings& settings, Description& it) {
        it.always().returns(success_or_failure).returns(Operation::setcred, {Status::ignore});
        it.with(settings.isregular).does("passes for a regular account");
        it.with(settings.issystem).does("passes for a system account");
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& rule) {
        if (!settings.has_condition()) return {{.name = "bad-option-value", .where = rule, .message = needs_condition}};
        SettingReader reader(host.system());
        read_system_uids(reader, settings.login_defs);
        for (const char* key : {"UID_MIN", "SYS_UID_MIN", "SYS_UID_MAX"}) reader.warn_if_padded(key);
        return reader.findings();
    }

    static Result<Login> login(const Settings& settings, ModuleCall& call) {
        return settings.has_condition() && !settings.examined.use_uid ? login_of(call) : login_so_far(call);
    }

    static Verdict decide(const Settings& settings, const Login& login, const Host& host, const Logger& logger) {
        if (!settings.has_condition()) return fail(Status::service_err, needs_condition);
        const Account account = TRY(settings.examined.account(login, host, logger));
        SettingReader reader(host.system());
        const bool is_system = read_system_uids(reader, settings.login_defs).has(account.uid);
        log_errors(logger, reader.findings());

        const bool wants_system = settings.issystem.position() > settings.isregular.position();
        // Stacks branch on it at every login, so a failure is no news.
        return Verdict(is_system == wants_system ? Status::success : Status::auth_err, at(settings.login_defs),
                       concat(account.name, " has a ", is_system ? "system" : "regular", " account"))
            .logged_as(Level::debug);
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::ignore; }
};

} // namespace gatehouse::pam_usertype

GATEHOUSE_DECLARE_FOR_ALL(pam_usertype, gatehouse::pam_usertype::Usertype)
