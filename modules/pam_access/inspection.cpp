#include "inspection.hpp"

#include "gates/unknown_names.hpp"

#include <gatehouse/strings.hpp>

#include <unistd.h>

#include <algorithm>

namespace gatehouse::pam_access {
namespace {

bool has_line(const std::string& path, const Root& root, auto is_wanted) {
    const auto file = read_config(path, root);
    return file && std::ranges::any_of(file->lines, [&](const TextLine& line) {
               return is_wanted(split_words(before(line.text, '#'), " \t=\"'"));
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

class Inspection {
public:
    Inspection(const Root& root, bool names_may_be_groups, Diagnostics& found)
        : root_(root), names_may_be_groups_(names_may_be_groups), found_(found), names_(root, found),
          server_(server_with_other_host_forms(root)) {}

    void inspect(const Table& table) {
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
        if (pattern.kind == name && names_may_be_groups_) names_.check_user_or_group(where, pattern.name);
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
        return has_line("/etc/hosts", root_, [&](const auto& words) {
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

    const Root& root_;
    bool names_may_be_groups_;
    Diagnostics& found_;
    UnknownNames names_;
    std::optional<std::string> server_;
    bool has_seen_leading_numbers_ = false;
    bool has_warned_of_server_ = false;
};

} // namespace

void inspect_tables(std::span<const Table> tables, const Root& root, bool names_may_be_groups, Diagnostics& found) {
    Inspection inspection(root, names_may_be_groups, found);
    for (const Table& table : tables) inspection.inspect(table);
}

} // namespace gatehouse::pam_access
