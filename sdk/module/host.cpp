#include <gatehouse/host.hpp>

#include "build_config.hpp"

#include <gatehouse/host_name.hpp>
#include <gatehouse/list_file.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse {
namespace {

constexpr std::size_t name_field = 0;
constexpr std::size_t id_field = 2;

// The fields of the first whole line of passwd or group that has `key` in that field. None if there is no such line.
Result<std::vector<std::string>> image_entry(const Host& host, const char* path, std::size_t field_count,
                                             std::size_t key_field, std::string_view key) {
    const auto file = TRY(host.read_config_if_present(path));
    if (!file) return fail_code(ENOENT, concat("cannot read ", path));
    for (const TextLine& line : file->lines) {
        const std::vector<std::string_view> fields = split(line.text, ':');
        if (fields.size() == field_count && fields[key_field] == key && parse_integer<id_t>(fields[id_field]))
            return std::vector<std::string>(fields.begin(), fields.end());
    }
    return {};
}

Result<std::optional<Account>> image_account(const Host& host, std::size_t key_field, std::string_view key) {
    const std::vector<std::string> fields = TRY(image_entry(host, "/etc/passwd", 7, key_field, key));
    const auto gid = fields.empty() ? std::nullopt : parse_integer<gid_t>(fields[3]);
    if (!gid) return std::nullopt;
    return Account{fields[name_field], *parse_integer<uid_t>(fields[id_field]), *gid, fields[4], fields[5], fields[6]};
}

Result<std::optional<Group>> image_group(const Host& host, std::size_t key_field, std::string_view key) {
    const std::vector<std::string> fields = TRY(image_entry(host, "/etc/group", 4, key_field, key));
    if (fields.empty()) return std::nullopt;
    const std::vector<std::string_view> members = split_words(fields[3], ",");
    return Group{fields[name_field], *parse_integer<gid_t>(fields[id_field]), {members.begin(), members.end()}};
}

} // namespace

const char* Host::module_directory() {
    return build::system_module_directory;
}

std::string Host::name() const {
    if (is_this_machine()) return host_name();
    const std::string text = read_if_present("/etc/hostname").value_or(std::nullopt).value_or("");
    return std::string(trim(before(text, '\n')));
}

Host Host::without_files() {
    Host host;
    host.has_files_ = false;
    return host;
}

Result<std::optional<std::string>> Host::read_if_present(const std::string& path) const {
    if (!has_files_) return std::nullopt;
    return gatehouse::read_if_present(path, root_);
}

Result<std::optional<TextFile>> Host::read_config_if_present(const std::string& path) const {
    if (!has_files_) return std::nullopt;
    return gatehouse::read_config_if_present(path, root_);
}

Result<std::optional<TextFile>> Host::read_list_if_present(const std::string& path) const {
    if (!has_files_) return std::nullopt;
    return gatehouse::read_list_if_present(path, root_);
}

Result<std::optional<struct stat>> Host::status_of(const std::string& path) const {
    if (!has_files_) return std::nullopt;
    const std::string located = root_.locate(path);
    struct stat status{};
    if (retry_interrupted([&] { return stat(located.c_str(), &status); }) == 0) return status;
    if (is_absence(errno) || errno == EACCES || errno == ELOOP || errno == ENAMETOOLONG) return std::nullopt;
    return fail_errno("cannot look at ", path);
}

Result<std::optional<Account>> Host::find_account(std::string_view name) const {
    return is_this_machine() ? gatehouse::find_account(name) : image_account(*this, name_field, name);
}

Result<std::optional<Account>> Host::find_account(uid_t uid) const {
    return is_this_machine() ? gatehouse::find_account(uid) : image_account(*this, id_field, concat(uid));
}

Result<Account> Host::account(std::string_view name) const {
    auto found = TRY(find_account(name));
    if (!found) return fail(Status::user_unknown);
    return std::move(*found);
}

Result<std::optional<Group>> Host::find_group(std::string_view name) const {
    return is_this_machine() ? gatehouse::find_group(name) : image_group(*this, name_field, name);
}

Result<std::optional<Group>> Host::find_group(gid_t gid) const {
    return is_this_machine() ? gatehouse::find_group(gid) : image_group(*this, id_field, concat(gid));
}

Result<bool> Host::is_member(const Account& account, const Group& group) const {
    if (is_this_machine()) return gatehouse::is_member(account, group);
    return account.gid == group.gid || std::ranges::count(group.members, account.name) > 0;
}

Result<bool> Host::is_member(const Account& account, std::string_view group_name) const {
    if (is_this_machine()) return gatehouse::is_member(account, group_name);
    const auto group = TRY(find_group(group_name));
    if (!group) return false;
    return is_member(account, *group);
}

} // namespace gatehouse
