// A user's password and its dates, through NSS.
#pragma once

#include "ageing.hpp"
#include "credential.hpp"

#include <gatehouse/root.hpp>

namespace gatehouse::passwords {

enum class ShadowEntry : std::uint8_t {
    not_needed, ///< The password is in the passwd entry, or there is no such user.
    found,
    missing,
    out_of_reach, ///< This process may not read the shadow file.
};

struct UserRecord {
    Credential credential; ///< Locked while the shadow entry is missing or out of reach.
    Ageing ageing;
    ShadowEntry shadow = ShadowEntry::not_needed;

    [[nodiscard]] bool is_unknown() const { return std::holds_alternative<UnknownUser>(credential); }
    [[nodiscard]] bool is_complete() const { return shadow == ShadowEntry::not_needed || shadow == ShadowEntry::found; }
};

/// An image's record is that of its own passwd and shadow files.
Result<UserRecord> find_user_record(const std::string& name, const Root& root = {});

/// Whether the password field of a passwd entry refers to the shadow file.
bool refers_to_shadow(std::string_view field, std::string_view name);

} // namespace gatehouse::passwords
