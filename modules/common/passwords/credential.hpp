// What a password is checked against. Defends against a missing, locked or empty hash being taken for a match, and
// against the time of a refusal telling which of them it was.
#pragma once

#include <gatehouse/result.hpp>
#include <gatehouse/secret.hpp>

#include <variant>

namespace gatehouse::passwords {

struct UnknownUser {};
struct Locked {
    bool has_unknown_method = false; ///< Locked by no '!' or '*', but by a hash that libxcrypt cannot compute.
};
struct Blank {};
struct Hashed {
    Secret hash;
};
using Credential = std::variant<UnknownUser, Locked, Blank, Hashed>;

/// From the password field of passwd or shadow.
Credential credential_from(std::string_view field);

enum class EmptyPassword : std::uint8_t { refused, allowed };

Result<bool> accepts(const Credential& credential, std::string_view guess, EmptyPassword empty);

} // namespace gatehouse::passwords
