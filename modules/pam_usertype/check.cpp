#include "account_type.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_usertype {

Diagnostics check_configuration(const ConfigCheck& check) {
    if (const auto wanted = wanted_type(check.arguments); !wanted)
        return {{.name = "bad-option-value", .where = check.rule, .message = wanted.error().message}};
    SettingReader reader(check.arguments, check.system(), check.rule);
    SystemUids::read(reader);
    for (const char* key : {"UID_MIN", "SYS_UID_MIN", "SYS_UID_MAX"}) reader.warn_if_padded(key);
    return reader.findings();
}

} // namespace gatehouse::pam_usertype
