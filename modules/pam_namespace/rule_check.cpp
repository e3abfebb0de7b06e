// What `pamctl check` reports about a pam_namespace rule and the files behind it.
#include "settings.hpp"

#include <gatehouse/path_walk.hpp>
#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::pam_namespace {
namespace {

void check_pairs(const Settings& settings, const Location& rule, Diagnostics& found) {
    const auto warn_of_pair = [&](const Flag& winner, const Flag& loser) {
        if (!winner || !loser) return;
        found.push_back({.severity = Severity::warning,
                         .name = "namespace-conflicting-options",
                         .where = rule,
                         .message = concat(loser.name(), " has no effect beside ", winner.name()),
                         .help = "remove one of them"});
    };
    warn_of_pair(settings.unmnt_only, settings.unmnt_remnt);
    warn_of_pair(settings.use_current_context, settings.use_default_context);
}

// Nothing for a path that depends on the user, or is not there yet.
std::optional<struct stat> status_of_fixed_path(const Root& root, std::string_view path) {
    struct stat status{};
    if (expand_variables(path, "", "") != path || stat(root.locate(path).c_str(), &status) != 0) return std::nullopt;
    return status;
}

void check_instance_parent(const Settings& settings, const Root& root, const Rule& rule, Diagnostics& found) {
    if (rule.method == Method::tmpfs || rule.ignores_parent_mode || settings.ignore_instance_parent_mode) return;
    const std::string_view parent = parent_of_prefix(rule.prefix);
    const auto status = status_of_fixed_path(root, parent);
    // An image may have been unpacked by an ordinary user, so its owners mean nothing.
    if (!status || ((status->st_mode & ACCESSPERMS) == 0 && (status->st_uid == 0 || !root.is_this_machine()))) return;
    found.push_back(
        {.name = "namespace-open-parent",
         .where = rule.where,
         .message = concat("the instance parent ", quote(parent), " must be root's, with mode 000"),
         .help = "end the prefix in a directory of its own, such as /tmp-inst/, and close that to everyone"});
}

void check_init_script(const Settings& settings, const Root& root, const Rule& rule, Diagnostics& found) {
    const auto script = find_init_script(rule, settings.config, root);
    if (!script)
        found.push_back({.name = "namespace-bad-script",
                         .where = rule.where,
                         .message = script.error().message,
                         .help = "make it executable, or add the flag noinit"});
    else if (!*script && !rule.no_init && !rule.init_script.empty())
        found.push_back({.severity = Severity::warning,
                         .name = "namespace-bad-script",
                         .where = rule.where,
                         .message = concat("there is no script ", quote(rule.init_script), ", so none is run")});
}

void check_user_names(const Root& root, Diagnostics& found) {
    const auto accounts = read_config("/etc/passwd", root);
    if (!accounts) return;
    for (const TextLine& line : accounts->lines) {
        const std::string_view name = before(line.text, ':');
        if (name.empty() || name == line.text || trim(name).starts_with('#') || is_plain_name(name)) continue;
        found.push_back({.severity = Severity::warning,
                         .name = reads_differently,
                         .where = accounts->locate(line, name),
                         .message = concat("Linux-PAM's pam_namespace puts the name ", quote(name),
                                           " into paths; Gatehouse's refuses that user's sessions"),
                         .help = "rename the account, or have its sessions jump over pam_namespace"});
    }
}

} // namespace

Diagnostics check_rule(const Settings& settings, const Host& host, const Location& rule) {
    Rules parsed;
    Diagnostics& found = parsed.diagnostics;
    check_pairs(settings, rule, found);
    if (!host.has_files()) return found;
    const Root& root = host.root();
    const auto files = read_config_files(settings.config, root);
    if (!files) {
        found.push_back(unreadable_file(settings.config.main, files.error()));
        return found;
    }
    const std::size_t about_arguments = found.size();
    for (const TextFile& file : *files) {
        for (Diagnostic& difference : encoding_differences(file)) found.push_back(std::move(difference));
        if (!file.path.starts_with("/etc/"))
            found.push_back({.severity = Severity::warning,
                             .name = reads_differently,
                             .where = {file.path},
                             .message = "Linux-PAM 1.5 does not read this vendor file; Gatehouse does",
                             .help = "move it to /etc/security, or remove it"});
        parse_rules(file, parsed);
    }
    if (settings.ignore_config_error)
        for (Diagnostic& diagnostic : std::span(found).subspan(about_arguments))
            if (std::exchange(diagnostic.severity, Severity::warning) == Severity::error)
                diagnostic.notes.emplace_back("ignore_config_error skips this line");
    found.insert(found.end(), parsed.setting_faults.begin(), parsed.setting_faults.end());
    if (!parsed.rules.empty()) {
        SettingReader reader(root);
        home_mask(settings, reader);
        found.insert(found.end(), reader.findings().begin(), reader.findings().end());
    }
    check_user_names(root, found);
    for (const Rule& line : parsed.rules) {
        check_instance_parent(settings, root, line, found);
        check_init_script(settings, root, line, found);
    }
    return found;
}

} // namespace gatehouse::pam_namespace
