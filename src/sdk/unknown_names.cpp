#include "sdk/unknown_names.hpp"

#include "base/strings.hpp"
#include "base/text_file.hpp"
#include "os/local_accounts.hpp"
#include "os/netgroup.hpp"

#include <gatehouse/account.hpp>

#include <algorithm>

namespace gatehouse {

void UnknownNames::check_group(const Location& where, const std::string& name) {
    if (!is_new('%', name) || group_exists(root_, name) != false) return;
    found_.push_back({.name = "unknown-group",
                      .where = where,
                      .message = concat("there is no group ", quote(name), ", so nobody is refused for being in it"),
                      .help = help_for_group(name)});
}

void UnknownNames::check_user_or_group(const Location& where, const std::string& name) {
    if (!is_new(' ', name) || may_be_user(name) || group_exists(root_, name) != false) return;
    found_.push_back({.severity = Severity::warning,
                      .name = "never-matches",
                      .where = where,
                      .message = concat("there is no user or group ", quote(name)),
                      .help = help_for_group(name)});
}

void UnknownNames::check_netgroup(const Location& where, const std::string& name) {
    if (!is_new('@', name) || !is_netgroup_missing(root_, name)) return;
    found_.push_back({.severity = Severity::warning,
                      .name = "never-matches",
                      .where = where,
                      .message = missing_netgroup_message(name)});
}

bool UnknownNames::may_be_user(const std::string& name) const {
    if (root_.is_this_machine())
        return std::ranges::any_of(std::array{name, to_lower(name)}, [](const std::string& spelling) {
            const auto account = find_account(spelling);
            return !account || account->has_value();
        });
    const auto users = read_config("/etc/passwd", root_);
    return !users || std::ranges::any_of(users->lines, [&](const TextLine& line) {
        return equal_ignoring_case(before(line.text, ':'), name);
    });
}

std::string UnknownNames::help_for_group(const std::string& name) const {
    const TextFile groups = read_config("/etc/group", root_).value_or(TextFile());
    std::vector<std::string_view> names;
    names.reserve(groups.lines.size());
    for (const TextLine& line : groups.lines) names.push_back(before(line.text, ':'));
    return suggest(closest_word(name, names), "correct the name, or take it out");
}

} // namespace gatehouse
