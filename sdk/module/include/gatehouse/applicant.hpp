// Who asks to come in, and on which terminal.
#pragma once

#include <gatehouse/logger.hpp>

namespace gatehouse {

/// ModuleCall::user(), for a module that has its own result for a failed conversation. A suspended one stays
/// incomplete.
Result<std::string_view> user_or(ModuleCall& call, Status failure);

/// The terminal without its first directory: "pts/3" for "/dev/pts/3".
std::string_view short_terminal_name(std::string_view tty);
/// The same for the item. If that is unset, it is first set to the terminal on standard input, if that is one.
Result<std::optional<std::string_view>> terminal_name(ModuleCall& call);

/// An account with no shell gets /bin/sh.
inline std::string_view login_shell(const Account& account) {
    return account.shell.empty() ? std::string_view("/bin/sh") : account.shell;
}

} // namespace gatehouse
