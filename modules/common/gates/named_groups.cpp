#include "named_groups.hpp"

#include "login_user.hpp"

#include <gatehouse/findings.hpp>
#include <gatehouse/local_accounts.hpp>
#include <gatehouse/name_services.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse {
namespace {

struct GroupSearch {
    std::optional<NamedGroup> found;
    std::vector<NamedGroup> absent;
    std::optional<Error> failure; ///< The first.
};

Error about_group(const NamedGroup& group, Error error) {
    error.message = concat("the group ", quote(group.name), " may have this user: ", error.message);
    error.where = group.where;
    return error;
}

Diagnostic absent_group_finding(const NamedGroup& group) {
    return {.name = "unknown-group",
            .where = group.where,
            .length = group.where.column == 0 ? 1 : static_cast<unsigned>(group.name.size()),
            .message = concat("there is no group ", quote(group.name), ", so nobody is in it")};
}

GroupSearch search_groups(const Account& account, std::span<const NamedGroup> groups, const Host& host) {
    GroupSearch search;
    const auto is_member = [&](const NamedGroup& named) -> Result<bool> {
        if (const auto group = TRY(host.find_group(named.name))) return host.is_member(account, *group);
        search.absent.push_back(named);
        return false;
    };
    for (const NamedGroup& named : groups) {
        const auto member = is_member(named);
        if (!member.has_value() && !search.failure) search.failure = about_group(named, member.error());
        if (!member.value_or(false)) continue;
        search.found = named;
        break;
    }
    return search;
}

} // namespace

std::optional<NamedGroup> find_granted_group(const Account& account, std::span<const NamedGroup> groups,
                                             const Host& host, const Logger& logger) {
    const GroupSearch search = search_groups(account, groups, host);
    if (search.failure) logger.log(*search.failure);
    return search.found;
}

Result<std::optional<NamedGroup>> find_refused_group(const Account& account, std::span<const NamedGroup> groups,
                                                     const Login& login, const Host& host, const Logger& logger) {
    GroupSearch search = search_groups(account, groups, host);
    if (search.found) return search.found;
    if (!search.failure && !search.absent.empty() && host.is_this_machine())
        if (const auto up = require_group_daemons(); !up) search.failure = about_group(search.absent[0], up.error());
    if (search.failure) {
        if (!is_root_at_local_terminal(login, account)) return Failure(std::move(*search.failure));
        logger.log(*search.failure);
        return std::nullopt;
    }
    Diagnostics faults;
    for (const NamedGroup& group : search.absent) faults.push_back(absent_group_finding(group));
    log_errors(logger, faults);
    return std::nullopt;
}

std::optional<Diagnostic> check_group_exists(const Root& root, const NamedGroup& group) {
    if (group_exists(root, group.name).value_or(true)) return std::nullopt;
    const auto names = local_group_names(root);
    const std::vector<std::string_view> candidates(names.begin(), names.end());
    Diagnostic finding = absent_group_finding(group);
    finding.help = suggest(closest_word(group.name, candidates), "correct the name, or create the group");
    return finding;
}

Diagnostics check_refused_groups(const Root& root, std::span<const NamedGroup> groups) {
    const auto local = local_group_names(root);
    const auto daemons = group_daemons(root);
    Diagnostics found;
    bool has_warned = false;
    for (const NamedGroup& group : groups) {
        if (auto absent = check_group_exists(root, group)) {
            found.push_back(std::move(*absent));
        } else if (root.is_this_machine() && !group_exists(root, group.name).has_value()) {
            found.push_back({.name = reads_differently,
                             .where = group.where,
                             .message = concat("the group ", quote(group.name), " cannot be looked up, so this rule ",
                                               "refuses all but root at a local terminal; Linux-PAM admits them"),
                             .help = "start the name service, or take it out of /etc/nsswitch.conf"});
            break;
        } else if (!daemons.empty() && std::ranges::count(local, group.name) == 0 && !std::exchange(has_warned, true)) {
            found.push_back({.severity = Severity::warning,
                             .name = reads_differently,
                             .where = group.where,
                             .message = concat("while ", join(daemons, " or "), " is down, nobody can be shown to be ",
                                               "outside ", quote(group.name), "; Linux-PAM then admits everyone, and ",
                                               "Gatehouse only root at a local terminal"),
                             .help = "to keep local accounts working then, jump over this rule with pam_localuser"});
        }
    }
    return found;
}

} // namespace gatehouse
