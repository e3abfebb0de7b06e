#include "account_type.hpp"

#include "base/key_file.hpp"
#include "base/strings.hpp"

namespace gatehouse::pam_usertype {
namespace {

constexpr uid_t last_static_uid = 99;
constexpr uid_t nobody_uid = 65534;
constexpr uid_t default_first_system_uid = 101;
constexpr uid_t default_first_regular_uid = 1000;

Result<uid_t> uid_setting(const TextFile& settings, std::string_view key, uid_t fallback) {
    const auto setting = find_key(settings, key);
    if (!setting) return fallback;
    if (const auto uid = parse_integer<uid_t>(setting->value)) return *uid;
    return with_status<uid_t>(fail_at(setting->where, concat(key, " needs a decimal uid, not ", quote(setting->value))),
                              Status::service_err);
}

} // namespace

Result<AccountType> wanted_type(const Arguments& arguments) {
    std::optional<AccountType> wanted;
    for (const std::string_view word : arguments.words()) {
        if (word == "issystem") wanted = AccountType::system;
        if (word == "isregular") wanted = AccountType::regular;
    }
    if (!wanted) return fail(Status::service_err, "pam_usertype needs the condition issystem or isregular");
    return *wanted;
}

Result<SystemUids> SystemUids::read(const Root& root) {
    const TextFile settings = TRY(read_text_if_present(login_defs_path, root)).value_or(TextFile());
    const uid_t first_regular = TRY(uid_setting(settings, "UID_MIN", default_first_regular_uid));
    const uid_t first = TRY(uid_setting(settings, "SYS_UID_MIN", default_first_system_uid));
    const uid_t last = TRY(uid_setting(settings, "SYS_UID_MAX", first_regular > 0 ? first_regular - 1 : 0));
    return SystemUids{first, last};
}

AccountType SystemUids::type_of(uid_t uid) const {
    const bool is_system = uid <= last_static_uid || uid == nobody_uid || (uid >= first && uid <= last);
    return is_system ? AccountType::system : AccountType::regular;
}

} // namespace gatehouse::pam_usertype
