#include "pam_systemd/records.hpp"

#include "base/names.hpp"
#include "base/strings.hpp"
#include "os/path_walk.hpp"

namespace gatehouse::pam_systemd {
namespace {

constexpr std::array<const char*, 3> role_keys{"tracking-group", "freezer-group", "controller-group"};

template <typename Value>
void add_field(std::string& text, std::string_view key, const Value& value) {
    text += concat(key, '=', value, '\n');
}

void add_branches(std::string& text, const std::vector<Branch>& branches) {
    for (const Branch& branch : branches) {
        add_field(text, role_keys[index_of(branch.role)], branch.group.path());
        if (!branch.origin.path().empty()) add_field(text, "origin", branch.origin.path());
    }
}

template <typename Value>
bool store(const std::optional<Value>& parsed, Value& target) {
    if (parsed) target = *parsed;
    return parsed.has_value();
}

template <typename Integer>
bool store_number(std::string_view text, Integer& target) {
    return store(parse_integer<Integer>(text), target);
}

// Everything in such a group may be killed, so a damaged path must not name a wider one.
bool is_user_group(const Cgroup& group) {
    return group.path().starts_with('/') && is_plain_name(last_component(group.path())) &&
           group.parent().path().ends_with("/user");
}

bool read_branch_field(std::vector<Branch>& branches, std::string_view key, std::string_view value) {
    if (const auto role = enumerator_named<Role>(role_keys, key)) {
        branches.push_back({.role = *role, .group = Cgroup(std::string(value))});
        return is_user_group(branches.back().group);
    }
    if (key != "origin") return true;
    if (!branches.empty()) branches.back().origin = Cgroup(std::string(value));
    return !branches.empty() && value.starts_with('/');
}

bool read_field(LoginRecord& login, std::string_view key, std::string_view value) {
    if (key == "user") login.user = value;
    if (key == "service") login.service = printable(value);
    if (key == "start") return store_number(value, login.start_time);
    if (key == "create-session") return store(parse_boolean(value), login.is_session);
    if (key == "kill-session") return store(parse_boolean(value), login.kill.session);
    if (key == "kill-user") return store(parse_boolean(value), login.kill.user);
    if (key == "leader") return store_number(value, login.leader.pid);
    if (key == "leader-start") return store_number(value, login.leader.start_ticks);
    if (key == "leader-namespace") return store_number(value, login.leader.pid_namespace);
    return read_branch_field(login.branches, key, value);
}

bool read_field(UserRecord& user, std::string_view key, std::string_view value) {
    if (key != "name") return read_branch_field(user.branches, key, value);
    user.names.emplace_back(value);
    return is_usable_user_name(value);
}

template <typename Record>
Result<Record> parse_record(const std::string& path, std::string_view text) {
    Record record;
    unsigned number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        if (line.empty()) continue;
        const std::string_view key = before(line, '=');
        if (key == line || line.find('\0') != std::string_view::npos ||
            !read_field(record, key, line.substr(key.size() + 1)))
            return fail_at({path, number}, concat("damaged record: ", quote(line)));
    }
    if (record.branches.empty() || record.branches.front().role != Role::tracking)
        return fail_at({path}, "damaged record: it names no tracking group");
    return record;
}

} // namespace

void UserRecord::include(const LoginRecord& login) {
    if (std::ranges::count(names, login.user) == 0) names.push_back(login.user);
    for (const Branch& branch : login.branches) {
        const Branch lasting{.role = branch.role, .group = branch.group};
        if (std::ranges::count(branches, lasting) == 0) branches.push_back(lasting);
    }
}

bool is_session_id(std::string_view text) {
    return parse_integer<std::uint64_t>(after_prefix(text, "c").value_or(text)).has_value();
}

bool is_usable_user_name(std::string_view name) {
    return is_plain_name(name) && name.find('\n') == std::string_view::npos;
}

std::string to_text(const LoginRecord& login) {
    std::string text;
    add_field(text, "user", login.user);
    add_field(text, "service", login.service);
    add_field(text, "start", login.start_time);
    add_field(text, "create-session", int{login.is_session});
    add_field(text, "kill-session", int{login.kill.session});
    add_field(text, "kill-user", int{login.kill.user});
    add_field(text, "leader", login.leader.pid);
    add_field(text, "leader-start", login.leader.start_ticks);
    add_field(text, "leader-namespace", login.leader.pid_namespace);
    add_branches(text, login.branches);
    return text;
}

std::string to_text(const UserRecord& user) {
    std::string text;
    for (const std::string& name : user.names) add_field(text, "name", name);
    add_branches(text, user.branches);
    return text;
}

Result<LoginRecord> parse_login_record(const std::string& path, std::string_view text) {
    LoginRecord login = TRY(parse_record<LoginRecord>(path, text));
    login.id = last_component(path);
    return login;
}

Result<UserRecord> parse_user_record(const std::string& path, std::string_view text) {
    return parse_record<UserRecord>(path, text);
}

} // namespace gatehouse::pam_systemd
