// Well-formed policy text that Linux-PAM reads differently. docs/differences/ has the whole list.
#include "families.hpp"

#include <gatehouse/strings.hpp>
#include <gatehouse/text_file.hpp>

namespace gatehouse::analysis {
namespace {

constexpr unsigned deepest_linux_pam_substack = 15;

void add_warning(Diagnostics& found, Diagnostic diagnostic) {
    diagnostic.severity = Severity::warning;
    found.push_back(std::move(diagnostic));
}

void check_line_lengths(const PolicyFile& file, Diagnostics& found) {
    const char* const message = "Linux-PAM cuts a line at 1,023 bytes and misreads the rest; Gatehouse reads it whole";
    const char* const help = "shorten it";
    for (const TextLine& line : file.text.lines)
        if (line.text.size() > longest_linux_pam_line)
            add_warning(found, {.name = reads_differently,
                                .where = {file.text.path, line.number, 1},
                                .message = message,
                                .help = help});
    for (const Statement& statement : file.statements)
        if (statement.last_line != statement.start.line && statement.size > longest_linux_pam_line)
            add_warning(found, statement.error_at({statement.start.line, 1, 1}, reads_differently, message, help));
}

void check_bare_include(Subject& subject, const Statement& line, const PolicyFile& included, bool warns_of_debianisms,
                        Diagnostics& found) {
    const std::string& name = line.target.text;
    if (!subject.source().find_own(name)) {
        add_warning(found, line.error_at(line.target.span, "system-include",
                                         concat("there is no ", quote(name), " beside these files, so this machine's ",
                                                included.text.path, " is read"),
                                         "add the file if the policy is for another machine"));
    } else if (const std::string systems = concat("/etc/pam.d/", name); warns_of_debianisms) {
        const auto bytes = read_if_present(systems).value_or(std::nullopt);
        if (bytes && bytes != read_if_present(included.text.path).value_or(std::nullopt))
            add_warning(found, line.error_at(line.target.span, reads_differently,
                                             concat("under pam_start_confdir, Debian's Linux-PAM includes ", systems,
                                                    "; Gatehouse includes ", included.text.path),
                                             "write the whole path"));
    }
}

// A screen locker runs as its user.
void check_readers(const Subject& subject, const PolicyFile& file, Diagnostics& found) {
    struct stat status{};
    if (!subject.has_system() || stat(subject.root().locate(file.text.path).c_str(), &status) != 0) return;
    if (!S_ISREG(status.st_mode) || (status.st_mode & S_IROTH) != 0) return;
    add_warning(found, {.name = reads_differently,
                        .where = {file.text.path},
                        .message = "a program that is not root may be unable to read this file; Linux-PAM then takes "
                                   "it as absent, and Gatehouse refuses",
                        .help = "run chmod o+r on it; or, if only root's programs use it, add the comment "
                                "'# pamctl: allow-file reads-differently'"});
}

void check_include(Subject& subject, const Statement& line, bool warns_of_debianisms, Diagnostics& found) {
    if (!line.type && warns_of_debianisms)
        add_warning(found, line.error_at(line.start, "not-portable",
                                         "only Debian's Linux-PAM knows @include; on others the stack fails",
                                         concat("write 'TYPE include ", line.target.text, "' for each type")));
    const SharedPolicyFile included = subject.source().find_include(line.target.text);
    if (!included || line.target.text.starts_with('/')) return;
    if (!subject.has_system())
        check_bare_include(subject, line, *included, warns_of_debianisms, found);
    else if (!included->text.path.starts_with("/etc/") && !is_other_distribution(subject))
        add_warning(found,
                    line.error_at(line.target.span, reads_differently,
                                  concat("Debian's Linux-PAM looks for an include only in /etc/pam.d; Gatehouse finds ",
                                         included->text.path),
                                  "write the whole path"));
}

void check_fields(const Subject& subject, const Statement& rule, Diagnostics& found) {
    const auto differs = [&](const Field& field, const char* message, const char* help) {
        add_warning(found, rule.error_at(field.span, reads_differently, message, help));
    };
    if (rule.control.has_upper_case_pairs)
        differs(rule.control_field, "Linux-PAM fails a rule with capitals in brackets; Gatehouse takes either case",
                "write it in lower case");
    if (!rule.arguments.empty() && rule.arguments.back().is_unclosed)
        differs(rule.arguments.back(), "this '[' is never closed, and Linux-PAM passes the line end to the module too",
                "add ']'; a '#' starts a comment even inside brackets");
    if (rule.target.text.find("security/$ISA/") != std::string::npos && !is_other_distribution(subject))
        differs(rule.target, "Debian's Linux-PAM finds no module by this use of $ISA; Gatehouse and upstream do",
                "write only the module's name");
}

} // namespace

void check_substack_depth(const StackCheck& check) {
    const auto too_deep = check.model.first_rule([&](RuleIndex index) {
        const Rule& rule = check.model.stack->rules[index];
        return rule.kind == Rule::Kind::substack && rule.depth == deepest_linux_pam_substack;
    });
    if (too_deep)
        check.warn(*too_deep, reads_differently, "Linux-PAM fails a 16th level of substack; Gatehouse reads it",
                   "nest the substacks less deeply");
}

Diagnostics check_portability(Subject& subject, const PolicyFile& file, bool warns_of_debianisms) {
    Diagnostics found = encoding_differences(file.text);
    check_line_lengths(file, found);
    check_readers(subject, file, found);
    for (const Statement& statement : file.statements) {
        if (statement.problem) continue;
        if (statement.kind != Statement::Kind::module) check_include(subject, statement, warns_of_debianisms, found);
        check_fields(subject, statement, found);
    }
    return found;
}

bool is_other_distribution(const Subject& subject) {
    if (!subject.has_system()) return false;
    const auto release = read_text("/etc/os-release", subject.root());
    if (!release) return false;
    for (const TextLine& line : release->lines) {
        const std::string_view key = before(line.text, '=');
        if (key != "ID" && key != "ID_LIKE") continue;
        for (const std::string_view word : split_words(line.text, "=\"' "))
            if (word == "debian" || word == "ubuntu") return false;
    }
    return true;
}

} // namespace gatehouse::analysis
