#include "base/config_check.hpp"
#include "base/list_file.hpp"
#include "settings.hpp"

namespace gatehouse::pam_listfile {
namespace {

Diagnostics check_listed_file(const Settings& settings, const Root& root) {
    if (const auto plain = refuse_link(settings.path, root); !plain)
        return {unreadable_file(settings.path, plain.error())};
    // With onerr=succeed, a list that is absent is a usual way to have none.
    const auto list = read_list_if_present(settings.path, root);
    if (list && !*list && settings.on_error != Status::success)
        return {unreadable_file(settings.path, fail_code(ENOENT, concat("cannot open ", settings.path)).value())};
    return check_list(settings.path, root, settings.allows_listed ? ListOf::admitted : ListOf::refused);
}

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    const auto settings = Settings::parse(check.arguments);
    if (!settings) return {{.name = "bad-option-value", .where = check.rule, .message = settings.error().message}};
    Diagnostics found = check.has_files ? check_listed_file(*settings, check.root) : Diagnostics();
    if (settings->apply && !settings->heeds_apply())
        found.push_back({.severity = Severity::warning,
                         .name = "bad-option-value",
                         .where = check.rule,
                         .message = apply_has_no_effect});
    return found;
}

} // namespace gatehouse::pam_listfile
