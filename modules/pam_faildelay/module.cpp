// Sets the delay after a failed authentication.
#include <gatehouse/declaration.hpp>

#include <gatehouse/setting_reader.hpp>

namespace gatehouse::pam_faildelay {
namespace {

constexpr long long microseconds = 1'000'000;
constexpr std::string_view delay_key = "FAIL_DELAY";

} // namespace

struct Faildelay {
    static constexpr About about{.summary = "sets the delay after a failure", .role = Role::helper};

    struct Settings {
        Number delay{"delay",
                     {.most = UINT_MAX},
                     "The delay. Without it, login.defs may give one.",
                     {.placeholder = "MICROSECONDS"}};
        Flag debug{"debug", "Log the delay."};
        File login_defs{login_defs_path, "Its `FAIL_DELAY` is the delay in seconds."};
    };

    static void describe(const Settings& /*settings*/, Description& it) {
        it.always()
            .returns({Status::ignore, Status::system_err, Status::service_err})
            .returns(Operation::setcred, {Status::ignore});
    }

    // In microseconds.
    static std::optional<long long> chosen_delay(const Settings& settings, SettingReader& reader) {
        if (settings.delay.given()) return settings.delay.given();
        const auto seconds = reader.key_number(delay_key, 0, UINT_MAX / microseconds, settings.login_defs);
        return seconds ? std::optional(*seconds * microseconds) : std::nullopt;
    }

    static Diagnostics check(const Settings& settings, const Host& host, const Location& /*rule*/) {
        constexpr long long longest_in_linux_pam = 511 * microseconds;
        SettingReader reader(host.system());
        const bool is_long = chosen_delay(settings, reader).value_or(0) > longest_in_linux_pam;
        Diagnostics found = reader.findings();
        if (!is_long || settings.delay.is_given()) return found;
        found.push_back({.severity = Severity::warning,
                         .name = reads_differently,
                         .where = reader.key(delay_key, settings.login_defs).value_or(KeyValue()).where,
                         .message = "Linux-PAM reads FAIL_DELAY modulo 512; Gatehouse waits the whole time",
                         .help = "it is in seconds"});
        return found;
    }

    static Outcome authenticate(const Settings& settings, ModuleCall& call) {
        SettingReader reader;
        const auto delay = chosen_delay(settings, reader);
        log_errors(call, reader.findings());
        if (!delay) return Status::ignore;
        call.log(Level::debug, "setting fail delay to ", *delay);
        TRY(pam_result(pam_fail_delay(call.handle(), static_cast<unsigned>(*delay)), "cannot set the delay"));
        return Status::ignore;
    }

    static Outcome setcred(ModuleCall& /*call*/) { return Status::ignore; }
};

} // namespace gatehouse::pam_faildelay

GATEHOUSE_DECLARE(pam_faildelay, gatehouse::pam_faildelay::Faildelay, authenticate, setcred)
