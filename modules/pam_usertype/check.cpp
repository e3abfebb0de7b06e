#include "account_type.hpp"
#include "base/config_check.hpp"
#include "base/key_file.hpp"

namespace gatehouse::pam_usertype {

Diagnostics check_configuration(const ConfigCheck& check) {
    if (const auto wanted = wanted_type(check.arguments); !wanted)
        return {{.name = "bad-option-value", .where = check.rule, .message = wanted.error().message}};
    if (!check.has_files) return {};
    const auto uids = SystemUids::read(check.root);
    if (uids) return {};
    if (uids.error().status != Status::service_err) return {unreadable_file(login_defs_path, uids.error())};
    return {{.name = "malformed-line", .where = uids.error().where, .message = uids.error().message}};
}

} // namespace gatehouse::pam_usertype
