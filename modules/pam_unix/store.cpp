#include "store.hpp"

#include "passwords/user_record.hpp"

#include <unistd.h>

namespace gatehouse::pam_unix {

using passwords::ColonFile;

std::vector<std::string_view> changed_shadow_line(const ColonFile& shadow, std::string_view name, std::string_view hash,
                                                  std::string_view day) {
    const auto line = shadow.find(name);
    std::vector<std::string_view> fields = line ? line->fields : std::vector{name};
    fields.resize(9);
    fields[1] = hash;
    fields[2] = day;
    for (std::string_view& field : std::span(fields).subspan(3)) {
        field = trim(field, " \t\r+");
        if (!parse_integer<std::uint32_t>(field)) field = {};
    }
    return fields;
}

Result<bool> is_in_effect(std::string_view name, std::string_view hash) {
    for (const char* path : {passwords::passwd_path, passwords::shadow_path}) {
        const ColonFile file = TRY(ColonFile::read(path));
        const auto line = file.find(name);
        if (!line || line->fields.size() < 2) return false;
        if (!passwords::refers_to_shadow(line->fields[1], name)) return line->fields[1] == hash;
    }
    return false;
}

Result<> store_hash(std::string_view name, std::string_view hash, HashPlace place,
                    const passwords::PasswordLock& lock) {
    const ColonFile passwd = TRY(ColonFile::read(passwords::passwd_path));
    auto account = passwd.find(name);
    if (!account) return fail(Status::user_unknown, concat("user ", name, " was removed meanwhile"));
    if (account->fields.size() < 4) // The C library does without the last three.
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
        TRY(shadow.store_line(changed_shadow_line(shadow, name, hash, day), lock));
    }
    if (is_shadowed) return {};
    field = uses_shadow ? "x" : hash;
    return passwd.store_line(account->fields, lock);
}

} // namespace gatehouse::pam_unix
