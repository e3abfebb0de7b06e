#include "unknown_names.hpp"

#include "named_groups.hpp"

#include <gatehouse/account.hpp>
#include <gatehouse/netgroup.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>
#include <array>

namespace gatehouse {

void UnknownNames::check_group(const Location& where, const std::string& name) {
    if (!is_new('%', name)) return;
    for (Diagnostic& finding : check_refused_groups(root_, std::array{NamedGroup{name, where}}))
        found_.push_back(std::move(finding));
}

void UnknownNames::check_user_or_group(const Location& where, const std::string& name) {
    if (!is_new(' ', name) || may_be_user(name)) return;
    auto finding = check_group_exists(root_, {name, where});
    if (!finding) return;
    found_.push_back({.severity = Severity::warning,
                      .name = "never-matches",
                      .where = where,
                      .message = concat("there is no user or group ", quote(name)),
                      .help = std::move(finding->help)});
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

} // namespace gatehouse
