// The names that @{NAME} may hold.
#pragma once

#include <gatehouse/call.hpp>

#include <array>

namespace gatehouse::pam_env {

inline constexpr std::array<std::string_view, 7> item_names{
    "PAM_USER", "PAM_USER_PROMPT", "PAM_TTY", "PAM_RUSER", "PAM_RHOST", "HOME", "SHELL"};
/// For the first of `item_names`; the last two come from the user's account.
inline constexpr std::array named_items{Item::user, Item::user_prompt, Item::tty, Item::remote_user, Item::remote_host};

} // namespace gatehouse::pam_env
