// Admits or refuses by whether a file lists the user, a group, the shell, the terminal or the remote end.
#include <gatehouse/module.hpp>

#include "base/list_file.hpp"
#include "base/strings.hpp"
#include "sdk/applicant.hpp"
#include "settings.hpp"

#include <algorithm>

namespace gatehouse::pam_listfile {
namespace {

std::string_view without_dev(std::string_view terminal) {
    return after_prefix(terminal, "/dev/").value_or(terminal);
}

Result<bool> applies_to(std::string_view apply, std::string_view user) {
    const auto group = after_prefix(apply, "@");
    if (!group) return apply == user;
    const auto account = TRY(find_account(user));
    return account ? is_member(*account, *group) : false;
}

// What to look for in the list; for groups, the user who might be in them. Nothing for the shell of an unknown user.
Result<std::optional<std::string>> sought_value(const Call& call, Listed item, std::string_view user) {
    if (item == Listed::tty) return std::string(without_dev(call.item(Item::tty).value_or("")));
    if (item == Listed::rhost) return std::string(call.item(Item::remote_host).value_or(""));
    if (item == Listed::ruser) return std::string(call.item(Item::remote_user).value_or(""));
    if (item != Listed::shell) return std::string(user);
    const auto account = TRY(find_account(user));
    if (!account) return std::nullopt;
    return std::string(login_shell(*account));
}

Result<bool> lists_a_group_of(const TextFile& list, std::string_view user) {
    const auto account = TRY(find_account(user));
    if (!account) return false;
    for (const TextLine& line : list.lines) {
        if (line.text.empty()) continue;
        auto member = is_member(*account, line.text);
        if (!member) member.error().where = list.locate(line);
        if (!member || *member) return member;
    }
    return false;
}

Result<bool> is_listed(const TextFile& list, Listed item, std::string_view value) {
    if (item == Listed::group) return lists_a_group_of(list, value);
    if (item != Listed::tty) return lists(list, value);
    return std::ranges::any_of(list.lines, [&](const TextLine& line) { return without_dev(line.text) == value; });
}

// Nothing if `onerr` is to decide.
Result<std::optional<TextFile>> open_list(const Call& call, const std::string& path) {
    TRY(refuse_link(path));
    auto list = read_list_if_present(path);
    if (list && !*list && !call.has("quiet")) call.log(Level::error, "Couldn't open ", path);
    if (list || list.error().code != EACCES) return list;
    call.log(list.error());
    return std::nullopt;
}

} // namespace

struct Listfile {
    static constexpr Options options = listfile_options;

    static Outcome run(Call& call) {
        if (call.operation() == Operation::setcred) return Status::success;
        const Settings settings = TRY(Settings::parse(call));
        const std::string_view user = TRY(user_or(call, Status::service_err));
        if (settings.apply && !settings.heeds_apply()) call.log(Level::warning, apply_has_no_effect);
        if (settings.apply && settings.heeds_apply() && !TRY(applies_to(*settings.apply, user))) return Status::ignore;

        const auto value = TRY(sought_value(call, settings.item, user));
        if (!value) return settings.on_error;
        if (value->empty()) return settings.allows_listed ? Status::auth_err : Status::success;
        auto list = TRY(open_list(call, settings.path));
        if (!list) return settings.on_error;
        if (!settings.allows_listed) add_entries_without_blanks(*list);
        if (TRY(is_listed(*list, settings.item, *value)) == settings.allows_listed) return Status::success;
        if (settings.allows_listed)
            if (const auto missed = missed_by_blanks(*list, *value)) call.log(*missed);
        if (!call.has("quiet"))
            call.log(Level::notice, "Refused user ", user, " for service ", call.item(Item::service).value_or(""));
        return Status::auth_err;
    }
};

} // namespace gatehouse::pam_listfile

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_listfile::Listfile)
