#include "delay.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_faildelay {

Diagnostics check_configuration(const ConfigCheck& check) {
    SettingReader reader(check.arguments, check.system(), check.rule);
    constexpr long long longest_in_linux_pam = 511'000'000;
    const bool is_long = chosen_delay(reader).value_or(0) > longest_in_linux_pam;
    if (const auto key = is_long && !check.arguments.option("delay") ? reader.key("FAIL_DELAY") : std::nullopt)
        reader.add_finding({.severity = Severity::warning,
                            .name = reads_differently,
                            .where = key->where,
                            .message = "Linux-PAM reads FAIL_DELAY modulo 512; Gatehouse waits the whole time",
                            .help = "it is in seconds"});
    return reader.findings();
}

} // namespace gatehouse::pam_faildelay
