// The checks of the option `obscure`. They work on the passwords where they lie, and make no copy.
#pragma once

#include <optional>
#include <string_view>

namespace gatehouse::pam_unix {

/// What to tell the user about a weak password. `old` is empty if it is not known.
std::optional<const char*> weakness_of(std::string_view fresh, std::string_view old);

} // namespace gatehouse::pam_unix
