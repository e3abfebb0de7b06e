// Writing a new hash to the account files.
#pragma once

#include "passwords/colon_file.hpp"

namespace gatehouse::pam_unix {

enum class HashPlace : std::uint8_t { where_it_is, shadow_file };

Result<> store_hash(std::string_view name, std::string_view hash, HashPlace place, const passwords::PasswordLock& lock);

/// The user's line of shadow with a new hash and date. A line that the C library would skip is an error, since a change
/// to it would be acknowledged and have no effect.
Result<std::vector<std::string_view>> changed_shadow_line(const passwords::ColonFile& shadow, std::string_view name,
                                                          std::string_view hash, std::string_view day);

} // namespace gatehouse::pam_unix
