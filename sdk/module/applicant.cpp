#include <gatehouse/applicant.hpp>

#include <gatehouse/terminal_path.hpp>

#include <security/pam_modutil.h>
#include <unistd.h>

namespace gatehouse {

Result<std::string_view> user_or(ModuleCall& call, Status failure) {
    auto user = call.user();
    if (!user && user.error().status != Status::incomplete) user.error().status = failure;
    return user;
}

Result<Account> examined_account(Call& call) {
    const bool by_uid = call.has("use_uid");
    const std::string key = by_uid ? concat(getuid()) : std::string(TRY(call.user()));
    auto account = TRY(by_uid ? find_account(getuid()) : find_account(key));
    if (account) return std::move(*account);
    if (call.has("audit")) call.log(Level::notice, "error retrieving information about user ", key);
    return fail(Status::user_unknown);
}

std::optional<std::string_view> loggable_name(const Call& call, std::string_view name) {
    if (call.has("audit") || find_account(name).value_or(std::nullopt)) return name;
    return std::nullopt;
}

bool is_root_at_local_terminal(const Call& call, const Account& account) {
    return account.is_root() && call.item(Item::remote_host).value_or("").empty();
}

std::string_view short_terminal_name(std::string_view tty) {
    if (!tty.starts_with('/')) return tty;
    tty.remove_prefix(1);
    return tty.substr(tty.find('/') + 1);
}

Result<std::optional<std::string_view>> terminal_name(ModuleCall& call) {
    if (!call.item(Item::tty)) {
        if (const auto path = terminal_path_on(STDIN_FILENO)) TRY(call.set_item(Item::tty, *path));
    }
    const auto tty = call.item(Item::tty);
    return tty ? std::optional(short_terminal_name(*tty)) : std::nullopt;
}

void audit_refusal(const Call& call, AuditType type, const char* module) {
    // The library logs a record that it cannot send, and the login is refused either way.
    if (!call.has("noaudit"))
        std::ignore = pam_modutil_audit_write(call.handle(), static_cast<int>(type), module, PAM_PERM_DENIED);
}

} // namespace gatehouse
