// Whether a password file itself has a user, whatever the name service says.
#pragma once

#include <gatehouse/result.hpp>
#include <gatehouse/root.hpp>

namespace gatehouse {

/// Why no line could have that name, if it is empty or too long. The reason does not hold the name.
std::optional<std::string> fault_of_user_name(std::string_view user);

/// An absent file is the error ENOENT.
Result<bool> has_passwd_line(const std::string& path, std::string_view user, const Root& root = {});

} // namespace gatehouse
