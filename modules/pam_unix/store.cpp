#include "pam_unix/store.hpp"

#include "passwords/user_record.hpp"

#include <unistd.h>

namespace gatehouse::pam_unix {

using passwords::ColonFile;

Result<std::vector<std::string_view>> changed_shadow_line(const ColonFile& shadow, std::string_view name,
                                                          std::string_view hash, std::string_view day) {
    auto line = shadow.find(name);
    if (!line) return std::vector<std::string_view>{name, hash, day, "", "", "", "", "", ""};
    auto& fields = line->fields;
    // The form with five fields is from before accounts could expire.
    if (fields.size() != 9 && fields.size() != 5)
        return fail_at(line->where, concat("expected 9 fields, not ", fields.size(), "; mend it with vipw -s"));
    fields[1] = hash;
    fields[2] = day;
    for (std::size_t at = 3; at < fields.size(); ++at)
        if (!fields[at].empty() && !parse_integer<long long>(fields[at]))
            return fail_at(line->where, concat("field ", at + 1, " is not a number; mend it with vipw -s"));
    return std::move(fields);
}

Result<> store_hash(std::string_view name, std::string_view hash, HashPlace place,
                    const passwords::PasswordLock& lock) {
    const ColonFile passwd = TRY(ColonFile::read(passwords::passwd_path));
    auto account = passwd.find(name);
    if (!account) return fail(Status::user_unknown, concat("user ", name, " was removed meanwhile"));
    if (account->fields.size() != 7)
        return fail_at(account->where,
                       concat("expected 7 fields, not ", account->fields.size(), "; mend it with vipw"));

    std::string_view& field = account->fields[1];
    const bool is_shadowed = passwords::refers_to_shadow(field, name);
    const bool uses_shadow =
        is_shadowed || (place == HashPlace::shadow_file && access(passwords::shadow_path, F_OK) == 0);
    // The shadow file comes first: if we die between the two, the old hash in passwd still counts.
    if (uses_shadow) {
        const ColonFile shadow = TRY(ColonFile::read(passwords::shadow_path));
        const std::string day = concat(passwords::today());
        TRY(shadow.store_line(TRY(changed_shadow_line(shadow, name, hash, day)), lock));
    }
    if (is_shadowed) return {};
    field = uses_shadow ? "x" : hash;
    return passwd.store_line(account->fields, lock);
}

} // namespace gatehouse::pam_unix
