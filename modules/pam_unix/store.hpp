// Writing a new hash to the account files.
#pragma once

#include "passwords/colon_file.hpp"

namespace gatehouse::pam_unix {

enum class HashPlace : std::uint8_t { where_it_is, shadow_file };

Result<> store_hash(std::string_view name, std::string_view hash, HashPlace place, const passwords::PasswordLock& lock);

/// Whether the files give the user this hash.
Result<bool> is_in_effect(std::string_view name, std::string_view hash);

/// The user's line of shadow with a new hash and date. It has nine fields, and a date that is no number is emptied:
/// the C library would skip the line, so that the change had no effect.
std::vector<std::string_view> changed_shadow_line(const passwords::ColonFile& shadow, std::string_view name,
                                                  std::string_view hash, std::string_view day);

} // namespace gatehouse::pam_unix
