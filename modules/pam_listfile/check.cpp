#include "settings.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/list_file.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>
#include <array>

namespace gatehouse::pam_listfile {
namespace {

Diagnostics check_listed_file(const Settings& settings, const Root& root) {
    if (const auto plain = refuse_link(settings.path, root); !plain)
        return {unreadable_file(settings.path, plain.error())};
    // With onerr=succeed, a list that is absent is a usual way to have none.
    const auto list = read_list_if_present(settings.path, root);
    if (list && !*list && settings.on_error != Status::success)
        return {unreadable_file(settings.path, fail_code(ENOENT, concat("cannot open ", settings.path)).value())};
    Diagnostics found = check_list(settings.path, root, settings.allows_listed ? ListOf::admitted : ListOf::refused);
    if (!list || !*list || settings.allows_listed || settings.item != Listed::group) return found;
    auto groups = groups_in(**list);
    for (NamedGroup& group : groups) group.name = trim(group.name);
    std::ranges::move(check_refused_groups(root, groups), std::back_inserter(found));
    return found;
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    const auto settings = Settings::parse(check.arguments);
    if (!settings) return {{.name = "bad-option-value", .where = check.rule, .message = settings.error().message}};
    if (!settings->fault.empty())
        return {{.name = "bad-option-value",
                 .where = check.rule,
                 .message = settings->fault,
                 .notes = {settings->has_reading ? "Linux-PAM admits everyone; Gatehouse applies the likeliest reading"
                                                 : "with onerr=succeed, the rule admits everyone"}}};
    Diagnostics found = check.has_files ? check_listed_file(*settings, check.root) : Diagnostics();
    if (check.has_files && settings->apply && settings->uses_apply() && settings->apply->starts_with('@')) {
        const NamedGroup group{std::string_view(*settings->apply).substr(1), check.rule};
        std::ranges::move(check_refused_groups(check.root, std::array{group}), std::back_inserter(found));
    }
    if (settings->apply && !settings->uses_apply())
        found.push_back({.severity = Severity::warning,
                         .name = "bad-option-value",
                         .where = check.rule,
                         .message = apply_has_no_effect});
    return found;
}

} // namespace gatehouse::pam_listfile
