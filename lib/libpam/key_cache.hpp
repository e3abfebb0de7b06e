// Debian's pam_unix asks login.defs for a key in every operation, so the last answer is kept until the file changes.
#pragma once

#include <gatehouse/result.hpp>

namespace gatehouse {

/// As find_key_in(). Nothing is kept from any other file, which may hold a secret.
Result<std::optional<std::string>> current_value_of_key(const std::string& path, std::string_view key);

} // namespace gatehouse
