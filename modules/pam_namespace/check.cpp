// What `pamctl check` reports about a pam_namespace rule and the files behind it.
#include "config.hpp"
#include "settings.hpp"

#include <gatehouse/config_check.hpp>
#include <gatehouse/strings.hpp>

namespace gatehouse::pam_namespace {
namespace {

void check_arguments(const ConfigCheck& check, Diagnostics& found) {
    SettingReader reader(check.arguments, std::nullopt);
    init_seconds(reader);
    for (const Diagnostic& fault : reader.findings())
        found.push_back({.name = "bad-option-value", .where = check.rule, .message = fault.message});
    const auto warn_of_pair = [&](const char* winner, const char* loser) {
        if (!check.arguments.has(winner) || !check.arguments.has(loser)) return;
        found.push_back({.severity = Severity::warning,
                         .name = "namespace-conflicting-options",
                         .where = check.rule,
                         .message = concat(loser, " has no effect beside ", winner),
                         .help = "remove one of them"});
    };
    warn_of_pair("unmnt_only", "unmnt_remnt");
    warn_of_pair("use_current_context", "use_default_context");
}

// Nothing for a path that depends on the user, or is not there yet.
std::optional<struct stat> status_of_fixed_path(const Root& root, std::string_view path) {
    struct stat status{};
    if (expand_variables(path, "", "") != path || stat(root.locate(path).c_str(), &status) != 0) return std::nullopt;
    return status;
}

void check_instance_parent(const ConfigCheck& check, const Rule& rule, Diagnostics& found) {
    if (rule.method == Method::tmpfs || rule.ignores_parent_mode || check.arguments.has("ignore_instance_parent_mode"))
        return;
    const std::string_view parent = parent_of_prefix(rule.prefix);
    const auto status = status_of_fixed_path(check.root, parent);
    // An image may have been unpacked by an ordinary user, so its owners mean nothing.
    if (!status || ((status->st_mode & ACCESSPERMS) == 0 && (status->st_uid == 0 || !check.root.is_this_machine())))
        return;
    found.push_back(
        {.name = "namespace-open-parent",
         .where = rule.where,
         .message = concat("the instance parent ", quote(parent), " must be root's, with mode 000"),
         .help = "end the prefix in a directory of its own, such as /tmp-inst/, and close that to everyone"});
}

void check_init_script(const ConfigCheck& check, const Rule& rule, Diagnostics& found) {
    const auto script = find_init_script(rule, check.root);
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

} // namespace

Diagnostics check_configuration(const ConfigCheck& check) {
    Rules parsed;
    Diagnostics& found = parsed.diagnostics;
    check_arguments(check, found);
    if (!check.has_files) return found;
    const auto files = read_config_files(check.root);
    if (!files) {
        found.push_back(unreadable_file(main_config_path, files.error()));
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
    if (check.arguments.has("ignore_config_error"))
        for (Diagnostic& diagnostic : std::span(found).subspan(about_arguments))
            if (std::exchange(diagnostic.severity, Severity::warning) == Severity::error)
                diagnostic.notes.emplace_back("ignore_config_error skips this line");
    found.insert(found.end(), parsed.setting_faults.begin(), parsed.setting_faults.end());
    if (!parsed.rules.empty()) {
        SettingReader reader(check.arguments, check.root);
        home_mask(reader);
        found.insert(found.end(), reader.findings().begin(), reader.findings().end());
    }
    for (const Rule& rule : parsed.rules) {
        check_instance_parent(check, rule, found);
        check_init_script(check, rule, found);
    }
    return found;
}

} // namespace gatehouse::pam_namespace
