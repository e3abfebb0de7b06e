#include <gatehouse/local_accounts.hpp>

#include <gatehouse/account.hpp>
#include <gatehouse/name_services.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

#include <algorithm>
#include <array>

namespace gatehouse {
namespace {

// systemd makes up a few groups, and reads others from drop-in records.
bool systemd_may_supply(const Root& root, std::string_view name) {
    constexpr std::array directories{"/etc/userdb", "/usr/lib/userdb", "/var/lib/systemd/home"};
    return name == "root" || name == "nobody" || name == "nogroup" ||
           std::ranges::any_of(directories, [&](const char* directory) {
               const auto records = list_files(directory, {}, root);
               return !records || !records->empty();
           });
}

std::optional<bool> exists_in_image(const Root& root, std::string_view name) {
    const auto groups = read_config("/etc/group", root);
    if (!groups) return std::nullopt;
    bool includes_nis = false;
    for (const TextLine& line : groups->lines) {
        if (before(line.text, ':') == name) return true;
        includes_nis = includes_nis || line.text.starts_with('+');
    }
    const auto services = group_services(root);
    const auto adds_nothing = [&](const std::string& service) {
        return service == "files" || (service == "compat" && !includes_nis) ||
               (service == "systemd" && !systemd_may_supply(root, name));
    };
    if (!services || !std::ranges::all_of(*services, adds_nothing)) return std::nullopt;
    return false;
}

} // namespace

std::optional<bool> group_exists(const Root& root, std::string_view name) {
    if (!root.is_this_machine()) return exists_in_image(root, name);
    const auto group = find_group(name);
    if (!group || (!*group && !require_group_daemons())) return std::nullopt;
    return group->has_value();
}

std::vector<std::string> local_group_names(const Root& root) {
    const TextFile groups = read_config("/etc/group", root).value_or(TextFile());
    std::vector<std::string> names;
    names.reserve(groups.lines.size());
    for (const TextLine& line : groups.lines) names.emplace_back(before(line.text, ':'));
    return names;
}

} // namespace gatehouse
