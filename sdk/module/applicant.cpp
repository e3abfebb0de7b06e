#include <gatehouse/applicant.hpp>

#include <gatehouse/terminal_path.hpp>

#include <unistd.h>

namespace gatehouse {

Result<std::string_view> user_or(ModuleCall& call, Status failure) {
    auto user = call.user();
    if (!user && user.error().status != Status::incomplete) user.error().status = failure;
    return user;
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

} // namespace gatehouse
