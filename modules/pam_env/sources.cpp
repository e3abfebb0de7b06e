#include "pam_env/sources.hpp"

#include <climits>

namespace gatehouse::pam_env {
namespace {

std::string path_option(const Arguments& arguments, std::string_view name, std::string_view usual) {
    const std::string_view given = arguments.option(name).value_or("");
    return std::string(given.empty() ? usual : given);
}

} // namespace

Result<Sources> choose_sources(const Arguments& arguments) {
    Sources sources{.rules = path_option(arguments, "conffile", "/etc/security/pam_env.conf")};
    if (TRY(arguments.number("readenv", 0, INT_MAX)).value_or(1) != 0)
        sources.assignments = path_option(arguments, "envfile", "/etc/environment");
    if (TRY(arguments.number("user_readenv", 0, INT_MAX)).value_or(0) != 0)
        sources.user_rules = path_option(arguments, "user_envfile", ".pam_environment");
    return sources;
}

} // namespace gatehouse::pam_env
