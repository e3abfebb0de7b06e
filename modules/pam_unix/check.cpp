#include "change.hpp"
#include "passwords/history.hpp"
#include "passwords/host_module.hpp"

#include <gatehouse/config_check.hpp>

#include <algorithm>

namespace gatehouse::pam_unix {

Diagnostics check_configuration(const ConfigCheck& check) {
    SettingReader reader(check.arguments, check.system(), check.rule);
    const ChangeRules rules = ChangeRules::read(check.arguments, reader, check.rule);
    Diagnostics found = reader.findings();
    const auto warn = [&](const char* name, Location where, std::string message, const char* help) {
        found.push_back({.severity = Severity::warning,
                         .name = name,
                         .where = std::move(where),
                         .message = std::move(message),
                         .help = help});
    };
    if (check.arguments.has("nis"))
        warn("bad-argument", check.rule, "pam_unix does not change passwords over NIS",
             "remove 'nis', and have NIS users run yppasswd");
    if (check.arguments.has("nullresetok"))
        warn(reads_differently, check.rule,
             "with nullresetok, Linux-PAM admits a blank password even where the application forbids it; "
             "Gatehouse does not",
             "allow blank passwords in the application, as with sshd's PermitEmptyPasswords");
    if (!check.has_files) return found;

    if (check.is_password_rule && !rules.recipe.is_named)
        warn(reads_differently, check.rule,
             "neither this rule nor login.defs names a hash method, so Linux-PAM uses DES; Gatehouse uses yescrypt",
             "add 'yescrypt' to the rule, or ENCRYPT_METHOD to /etc/login.defs");
    if (rules.remembered > 0)
        std::ranges::move(passwords::check_history(passwords::history_path, check.root), std::back_inserter(found));
    const std::string_view cost_key = rules.recipe.cost_key;
    const auto key = cost_key.empty() ? std::nullopt : reader.key(cost_key);
    if (key && passwords::host_module_mentions("pam_unix.so", cost_key, check.root) == false)
        warn(reads_differently, key->where,
             concat("this system's Linux-PAM ignores ", cost_key, "; Gatehouse heeds it"), "");
    return found;
}

} // namespace gatehouse::pam_unix
