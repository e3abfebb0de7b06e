#include "sources.hpp"

#include <gatehouse/setting.hpp>

#include <climits>

namespace gatehouse::pam_env {
namespace {

std::string path_option(const Arguments& arguments, std::string_view name, std::string_view usual) {
    const std::string_view given = arguments.option(name).value_or("");
    return std::string(given.empty() ? usual : given);
}

// As on Linux-PAM, a value that is no number, even "yes", turns the switch off.
std::optional<bool> switch_option(const Arguments& arguments, std::string_view name, const Location& rule,
                                  Diagnostics& faults) {
    const auto text = arguments.option(name);
    if (!text) return std::nullopt;
    const Reading<long long> read = read_number(*text, INT_MIN, INT_MAX);
    const long long number = read.value.value_or(0);
    if (!read.fault.empty() || number < 0)
        faults.push_back({.name = "bad-option-value",
                          .where = rule,
                          .message = concat("option ", name, "= needs a number, 0 or 1; ", quote(*text), " is read as ",
                                            number != 0 ? 1 : 0)});
    return number != 0;
}

} // namespace

Sources choose_sources(const Arguments& arguments, const Location& rule) {
    Sources sources{.rules = path_option(arguments, "conffile", "/etc/security/pam_env.conf")};
    if (switch_option(arguments, "readenv", rule, sources.faults).value_or(true))
        sources.assignments = path_option(arguments, "envfile", "/etc/environment");
    if (switch_option(arguments, "user_readenv", rule, sources.faults).value_or(false))
        sources.user_rules = path_option(arguments, "user_envfile", ".pam_environment");
    return sources;
}

} // namespace gatehouse::pam_env
