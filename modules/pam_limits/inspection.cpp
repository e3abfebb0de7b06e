#include "inspection.hpp"

#include <gatehouse/path_walk.hpp>
#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pam_limits {
namespace {

void warn_of_mixed_login_limits(Rules& read) {
    const auto of_system = std::ranges::find(read.rules, Subject::system_logins, &Rule::subject);
    const auto of_user = std::ranges::find(read.rules, Subject::logins, &Rule::subject);
    if (of_system == read.rules.end() || of_user == read.rules.end()) return;
    read.findings.push_back(
        {.severity = Severity::warning,
         .name = "mixed-login-limits",
         .where = of_system->where,
         .message = "for a user whom both maxsyslogins and maxlogins match, only one of them holds",
         .help = "move one item to another file, read by a second rule with conf=",
         .notes = {concat("maxlogins is set at ", of_user->where.to_string()),
                   "the most specific line gives the number, and the last line decides whose logins are counted"}});
}

bool is_in_group_file(const Domain& domain, const Root& root) {
    const auto file = read_config("/etc/group", root);
    return file && std::ranges::any_of(file->lines, [&](const TextLine& line) {
               const auto fields = split(line.text, ':');
               return fields.size() > 2 &&
                      (domain.ids ? fields[2] == concat(domain.ids->least) : fields[0] == domain.name);
           });
}

// The two cases in which Linux-PAM opens a session that Gatehouse refuses for the sake of its confinement.
void warn_of_chroot(const Rule& rule, const Root& root, Diagnostics& findings) {
    const auto warn = [&](std::string message, std::string help) {
        findings.push_back({.severity = Severity::warning,
                            .name = reads_differently,
                            .where = rule.where,
                            .message = std::move(message),
                            .help = std::move(help)});
    };
    const Domain& domain = rule.domain;
    const bool needs_look_up = domain.kind == Domain::Kind::group && (!domain.ids || domain.ids->is_exact);
    if (needs_look_up && !is_in_group_file(domain, root))
        warn("while this group cannot be looked up, Linux-PAM confines nobody; Gatehouse admits only root",
             "name the users, a range of ids, or a group of /etc/group");
    if (!root.is_this_machine()) return;
    if (const auto reached = walk_to_directory(rule.directory); !reached && reached.error().code == ELOOP)
        warn(concat("Gatehouse refuses these users, as it ", reached.error().message), "write the path without links");
}

void warn_of_too_many_files(Rules& read, const Root& root) {
    const rlim_t most = most_open_files(root);
    for (const Rule& rule : read.rules) {
        const bool limits_files = rule.subject == Subject::resource && rule.resource == RLIMIT_NOFILE;
        if (!limits_files || !rule.sets_hard || rule.amount <= most || rule.amount == RLIM_INFINITY) continue;
        read.findings.push_back(
            {.severity = Severity::warning,
             .name = reads_differently,
             .where = rule.where,
             .message = concat("this is above fs.nr_open, so Linux-PAM leaves nofile alone; Gatehouse sets ", most),
             .help = "lower it, or raise fs.nr_open"});
    }
}

} // namespace

void inspect_rules(Rules& read, const Root& root) {
    for (const Rule& rule : read.rules)
        if (rule.subject == Subject::root_directory) warn_of_chroot(rule, root, read.findings);
    warn_of_mixed_login_limits(read);
    warn_of_too_many_files(read, root);
}

} // namespace gatehouse::pam_limits
