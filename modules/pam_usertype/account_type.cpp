#include "account_type.hpp"

#include <gatehouse/strings.hpp>

namespace gatehouse::pam_usertype {
namespace {

constexpr uid_t last_static_uid = 99;
constexpr uid_t nobody_uid = 65534;
constexpr uid_t default_first_system_uid = 101;
constexpr uid_t default_first_regular_uid = 1000;

// Unlike other settings, "4,999" is not 4: Linux-PAM takes the default here.
uid_t uid_setting(SettingReader& reader, std::string_view key, uid_t fallback) {
    const auto setting = reader.key(key);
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

SystemUids SystemUids::read(SettingReader& reader) {
    const uid_t first_regular = uid_setting(reader, "UID_MIN", default_first_regular_uid);
    const uid_t first = uid_setting(reader, "SYS_UID_MIN", default_first_system_uid);
    // With UID_MIN 0 this wraps, as in Linux-PAM.
    return {first, uid_setting(reader, "SYS_UID_MAX", first_regular - 1)};
}

AccountType SystemUids::type_of(uid_t uid) const {
    const bool is_system = uid <= last_static_uid || uid == nobody_uid || (uid >= first && uid <= last);
    return is_system ? AccountType::system : AccountType::regular;
}

} // namespace gatehouse::pam_usertype
