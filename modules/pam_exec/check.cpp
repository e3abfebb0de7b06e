#include "output.hpp"
#include "request.hpp"

#include <gatehouse/config_check.hpp>

namespace gatehouse::pam_exec {
namespace {

constexpr std::array<std::string_view, 5> types{"auth", "account", "password", "open_session", "close_session"};

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    const Request request = read_request(check.arguments);
    Diagnostics found;
    const auto add = [&](std::string message, std::string help) {
        found.push_back(
            {.name = "bad-argument", .where = check.rule, .message = std::move(message), .help = std::move(help)});
    };
    if (request.command.empty())
        add("the rule names no command, so it fails", "add the command's absolute path");
    else if (const std::string& command = request.command.front(); !command.starts_with('/'))
        add(concat(quote(command), " is taken as the command ", quote(from_root(command))),
            suggest(closest_word(command, leading_options), "write the command's absolute path"));
    if (const auto type = request.value_after("type="); type && std::ranges::count(types, *type) == 0)
        add(concat("no operation has the type ", quote(*type), ", so the command never runs"),
            suggest(closest_word(*type, types), concat("write one of ", join(types, ", "))));

    const auto log = request.has("stdout") ? std::nullopt : request.value_after("log=");
    if (!log) return found;
    if (!log->starts_with('/')) add(concat("log= is taken as ", quote(from_root(*log))), "write an absolute path");
    if (!check.has_files || !check.root.is_this_machine()) return found;
    if (const auto usable = require_usable_log(from_root(*log)); !usable && usable.error().code != EACCES)
        add(concat("the command runs without its log ", quote(*log), ": ", usable.error().message),
            "name a file of root's, or one in a directory that only root can write to");
    return found;
}

} // namespace gatehouse::pam_exec
