#include "user_record.hpp"

#include "colon_file.hpp"

#include <gatehouse/nss.hpp>

#include <pwd.h>
#include <shadow.h>
#include <unistd.h>

namespace gatehouse::passwords {
namespace {

// A back end that gives no field at all has not said that the password is blank.
std::string_view password_field(const char* field) {
    return field != nullptr ? field : "*";
}

// The C library reads the file through a stdio buffer, which it frees with everyone's hashes in it. Asking for a block
// of that size straight away gets the same one as a rule, and wipes it.
void wipe_freed_stream_buffer() {
    constexpr std::size_t block = 4096;
    std::ignore = Secret::with_capacity(block - 1);
}

bool is_shadow_file_forbidden() {
    return faccessat(AT_FDCWD, shadow_path, R_OK, AT_EACCESS) != 0 && (errno == EACCES || errno == EPERM);
}

// "*NP*" is how NIS+ says that it withholds the hash from this map.
bool is_kept_in_shadow(std::string_view field, std::string_view name) {
    return refers_to_shadow(field, name) || field == "*NP*";
}

UserRecord record_from(const spwd& entry) {
    return {credential_from(password_field(entry.sp_pwdp)),
            {entry.sp_lstchg, entry.sp_min, entry.sp_max, entry.sp_warn, entry.sp_inact, entry.sp_expire},
            ShadowEntry::found};
}

Result<UserRecord> record_in_image(const std::string& name, const Root& root) {
    const ColonFile passwd = TRY(ColonFile::read(passwd_path, root));
    const auto account = passwd.find(name);
    if (!account || account->fields.size() < 4) return UserRecord{UnknownUser{}};
    if (!is_kept_in_shadow(account->fields[1], name)) return UserRecord{credential_from(account->fields[1])};

    const auto shadow = ColonFile::read(shadow_path, root);
    if (!shadow && shadow.error().code == EACCES) return UserRecord{Locked{}, {}, ShadowEntry::out_of_reach};
    if (!shadow) return Failure(shadow.error());
    // The C library's own reader, since it skips a line for the least fault.
    const auto line = shadow->find(name);
    const Secret text(line ? line->text : "");
    Secret room = Secret::with_capacity(text.size() + 1);
    spwd entry{};
    spwd* found = nullptr;
    if (!line || sgetspent_r(text.c_str(), &entry, room.buffer().data(), room.buffer().size(), &found) != 0 ||
        found == nullptr)
        return UserRecord{Locked{}, {}, ShadowEntry::missing};
    return record_from(entry);
}

} // namespace

bool refers_to_shadow(std::string_view field, std::string_view name) {
    return field == "x" || after_prefix(field, "##") == name;
}

Result<UserRecord> find_user_record(const std::string& name, const Root& root) {
    if (!root.is_this_machine()) return record_in_image(name, root);
    const auto account = TRY(look_up<passwd>(getpwnam_r, name.c_str()));
    if (!account) return UserRecord{UnknownUser{}};
    const std::string_view field = password_field(account->entry.pw_passwd);
    if (!is_kept_in_shadow(field, name)) return UserRecord{credential_from(field)};

    auto shadow = look_up<spwd>(getspnam_r, name.c_str());
    wipe_freed_stream_buffer();
    UserRecord record{Locked{}, {}, ShadowEntry::missing};
    if (shadow && *shadow) record = record_from((*shadow)->entry);
    // Not only when there is no entry: nss-systemd makes a locked one up for root if the file cannot be read.
    if (!std::holds_alternative<Hashed>(record.credential) && is_shadow_file_forbidden())
        return UserRecord{Locked{}, {}, ShadowEntry::out_of_reach};
    TRY(std::move(shadow));
    return record;
}

} // namespace gatehouse::passwords
