// Admits or refuses by whether a file lists the user, a group, the shell, the terminal or the remote end.
#include <gatehouse/module.hpp>

#include "settings.hpp"

#include <gatehouse/applicant.hpp>
#include <gatehouse/list_file.hpp>
#include <gatehouse/strings.hpp>

#include <array>

namespace gatehouse::pam_listfile {
namespace {

std::string_view without_dev(std::string_view terminal) {
    return after_prefix(terminal, "/dev/").value_or(terminal);
}

// Where the group cannot be looked up, the user may be in it, so the list applies.
Result<bool> applies_to(const Call& call, std::string_view apply, std::string_view user) {
    const auto group = after_prefix(apply, "@");
    if (!group) return apply == user;
    const auto account = TRY(find_account(user));
    if (!account) return false;
    const auto member = is_in_refused_group(call, *account, std::array{NamedGroup{*group}});
    if (!member.has_value()) call.log(member.error());
    return member.value_or(true);
}

bool is_for_local_root(const Call& call, std::string_view user) {
    const auto account = find_account(user).value_or(std::nullopt);
    return account && is_root_at_local_terminal(call, *account);
}

// What to look for in the list; for groups, the user who might be in them. Nothing for the shell of an unknown user.
Result<std::optional<std::string>> sought_value(const Call& call, Listed item, std::string_view user) {
    if (item == Listed::tty) return std::string(without_dev(call.item(Item::tty).value_or("")));
    if (item == Listed::rhost) return std::string(call.item(Item::remote_host).value_or(""));
    if (item == Listed::ruser) return std::string(call.item(Item::remote_user).value_or(""));
    if (item != Listed::shell) return std::string(user);
    const auto account = TRY(find_account(user));
    if (!account) return std::nullopt;
    return account->shell;
}

Result<bool> is_listed(const Call& call, const Settings& settings, const TextFile& list, std::string_view value) {
    if (settings.item == Listed::tty) return lists(list, value) || lists(list, concat("/dev/", value));
    if (settings.item != Listed::group) return lists(list, value);
    const auto account = TRY(find_account(value));
    if (!account) return false;
    if (settings.allows_listed) return is_in_granted_group(call, *account, groups_in(list));
    return is_in_refused_group(call, *account, groups_in(list));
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

Outcome apply_list(const Call& call, const Settings& settings, std::string_view user) {
    const auto value = TRY(sought_value(call, settings.item, user));
    if (!value) return settings.on_error;
    if (value->empty()) return settings.allows_listed ? Status::auth_err : Status::success;
    auto opened = open_list(call, settings.path);
    if (!opened && opened.error().code == EFBIG && !settings.allows_listed && is_for_local_root(call, user)) {
        call.log(opened.error());
        return Status::success;
    }
    auto list = TRY(std::move(opened));
    if (!list) return settings.on_error;
    if (list->damage) call.log(*list->damage);
    if (!settings.allows_listed) add_other_readings(*list, is_for_local_root(call, user));
    if (TRY(is_listed(call, settings, *list, *value)) == settings.allows_listed) return Status::success;
    if (const auto missed = missed_by_blanks(*list, *value); missed && settings.allows_listed) call.log(*missed);
    if (!call.has("quiet"))
        call.log(Level::notice, "Refused user ", loggable_name(call, user).value_or("<unknown>"), " for service ",
                 call.item(Item::service).value_or(""));
    return Status::auth_err;
}

} // namespace

struct Listfile {
    static constexpr Options options = listfile_options;

    static Outcome run(Call& call) {
        if (call.operation() == Operation::setcred) return Status::success;
        const Settings settings = TRY(Settings::parse(call));
        if (!settings.fault.empty()) call.log(Level::error, settings.fault);
        if (!settings.has_reading) return settings.on_error;
        const std::string_view user = TRY(user_or(call, Status::service_err));
        if (!settings.fault.empty() && is_for_local_root(call, user)) return settings.on_error;
        if (settings.apply && !settings.uses_apply()) call.log(Level::warning, apply_has_no_effect);
        if (settings.apply && settings.uses_apply() && !TRY(applies_to(call, *settings.apply, user)))
            return settings.fault.empty() ? Status::ignore : settings.on_error;
        return apply_list(call, settings, user);
    }
};

} // namespace gatehouse::pam_listfile

GATEHOUSE_UNIFORM_MODULE(gatehouse::pam_listfile::Listfile)
