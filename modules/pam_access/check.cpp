#include "gates/rule_file.hpp"
#include "gates/unknown_names.hpp"
#include "sources.hpp"
#include "table.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/strings.hpp>

#include <unistd.h>

#include <algorithm>

namespace gatehouse::pam_access {
namespace {

bool has_line(const std::string& path, const Root& root, auto is_wanted) {
    const auto file = read_config(path, root);
    return file && std::ranges::any_of(file->lines, [&](const TextLine& line) {
               return is_wanted(split_words(before(line.text, '#'), " \t="));
           });
}

// A server of this system that may give a client's name, or an IPv4-mapped address, as the remote host.
std::optional<std::string> server_with_other_host_forms(const Root& root) {
    auto paths = list_files("/etc/ssh/sshd_config.d", ".conf", root).value_or(std::vector<std::string>());
    paths.emplace_back("/etc/ssh/sshd_config");
    const auto uses_dns = [](const auto& words) { return equal_ignoring_case(join(words, " "), "UseDNS yes"); };
    for (const std::string& path : paths)
        if (has_line(path, root, uses_dns)) return "sshd with UseDNS";
    for (const auto service : split_words("cockpit dovecot proftpd pure-ftpd rlogin rsh vsftpd xrdp-sesman"))
        if (access(root.locate(concat("/etc/pam.d/", service)).c_str(), F_OK) == 0) return std::string(service);
    return std::nullopt;
}

// What the rules mean on this system, beyond their grammar.
class Inspection {
public:
    Inspection(const ConfigCheck& check, Diagnostics& found)
        : check_(check), found_(found), names_(check.root, found), server_(server_with_other_host_forms(check.root)) {}

    void read(const std::string& path) {
        const auto file = read_table(path, check_.arguments, check_.root);
        if (!file) {
            found_.push_back(unreadable_file(path, file.error()));
            return;
        }
        const Table table = parse_table(*file, Separators::chosen_by(check_.arguments));
        found_.insert(found_.end(), table.findings.begin(), table.findings.end());
        for (const Rule& rule : table.rules) {
            if (!rule.written || rule.meant) continue;
            inspect(rule, rule.written->users);
            inspect(rule, rule.written->origins);
        }
    }

private:
    template <typename Pattern>
    void inspect(const Rule& rule, const PatternList<Pattern>& list) {
        for (std::size_t part = 0; part < list.size(); ++part)
            for (const Pattern& pattern : list[part]) inspect(rule.where, pattern, rule.part_refuses(part));
    }

    void inspect(const Location& where, const UserPattern& pattern, bool refuses) {
        using enum UserPattern::Kind;
        if (!refuses) return;
        if (pattern.kind == group) names_.check_group(where, pattern.name);
        if (pattern.kind == netgroup || pattern.kind == netgroup_on_this_host)
            names_.check_netgroup(where, pattern.name);
        if (pattern.kind == name && !check_.arguments.has("nodefgroup"))
            names_.check_user_or_group(where, pattern.name);
    }

    void inspect(const Location& where, const OriginPattern& pattern, bool refuses) {
        using enum OriginPattern::Kind;
        if (pattern.kind == netgroup && refuses) names_.check_netgroup(where, pattern.text);
        if ((pattern.kind == terminal || pattern.kind == local) && server_ && is_known_host(pattern.text))
            warn(where,
                 concat("Linux-PAM also takes ", quote(pattern.text), " for the host of that name in /etc/hosts"),
                 "name the host by its address");
        if (pattern.kind != network) return;
        if (has_seen_leading_numbers_ && pattern.text.find(':') != std::string::npos)
            warn(where, "after a word such as 192.0.2., Linux-PAM misses the IPv6 addresses of a host given by name",
                 "write that word as 192.0.2.0/24");
        has_seen_leading_numbers_ = has_seen_leading_numbers_ || pattern.text.ends_with('.');
        if (server_ && refuses && !std::exchange(has_warned_of_server_, true))
            warn(where,
                 concat("unlike Linux-PAM, Gatehouse refuses by a network also a client that ", *server_,
                        " gives by an IPv4-mapped address, or by a name that cannot be resolved"),
                 "have the server give plain addresses");
    }

    [[nodiscard]] bool is_known_host(std::string_view host) const {
        return has_line("/etc/hosts", check_.root, [&](const auto& words) {
            return std::ranges::any_of(words, [&](std::string_view word) { return equal_ignoring_case(word, host); });
        });
    }

    void warn(const Location& where, std::string message, const char* help) {
        found_.push_back({.severity = Severity::warning,
                          .name = reads_differently,
                          .where = where,
                          .message = std::move(message),
                          .help = help});
    }

    const ConfigCheck& check_;
    Diagnostics& found_;
    UnknownNames names_;
    std::optional<std::string> server_;
    bool has_seen_leading_numbers_ = false;
    bool has_warned_of_server_ = false;
};

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    if (check.arguments.option("fieldsep") == "")
        return {{.name = "bad-option-value", .where = check.rule, .message = "option fieldsep= needs a character"}};
    if (!check.has_files) return {};
    Diagnostics found;
    if (!check.arguments.option("accessfile")) found = check_readable_by_all(access_directory, check.root);
    Inspection inspection(check, found);
    inspection.read(first_table_path(check.arguments));
    const auto paths = further_table_paths(check.arguments, check.root);
    if (!paths) found.push_back(unreadable_file(access_directory, paths.error()));
    for (const std::string& path : paths.value_or(std::vector<std::string>())) inspection.read(path);
    return found;
}

} // namespace gatehouse::pam_access
