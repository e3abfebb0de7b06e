// Who asks to come in, and on which terminal.
#pragma once

#include <gatehouse/audit_type.hpp>
#include <gatehouse/call.hpp>

namespace gatehouse {

/// Call::user(), for a module that has its own result for a failed conversation. A suspended one stays incomplete.
Result<std::string_view> user_or(ModuleCall& call, Status failure);

/// The account of the user, or with `use_uid` of the real uid. An unknown one is user_unknown, logged under `audit`.
Result<Account> examined_account(Call& call);

/// The name, if a log may have it: an unknown one may be a password, so it is given only under `audit`.
std::optional<std::string_view> loggable_name(const Call& call, std::string_view name);

/// Whom no fault in a refusal may keep out, because they are the one to mend it.
bool is_root_at_local_terminal(const Call& call, const Account& account);

/// The terminal without its first directory: "pts/3" for "/dev/pts/3".
std::string_view short_terminal_name(std::string_view tty);
/// The same for the item. If that is unset, it is first set to the terminal on standard input, if that is one.
Result<std::optional<std::string_view>> terminal_name(ModuleCall& call);

/// Tells the audit system of a refusal, unless the rule says `noaudit`.
void audit_refusal(const Call& call, AuditType type, const char* module);

/// An account with no shell gets /bin/sh.
inline std::string_view login_shell(const Account& account) {
    return account.shell.empty() ? std::string_view("/bin/sh") : account.shell;
}

} // namespace gatehouse
