// Well-formed policy text that Linux-PAM reads differently. docs/differences/ has the whole list.
#include "analysis/checks/families.hpp"
#include "base/config_check.hpp"
#include "base/strings.hpp"

namespace gatehouse::analysis {
namespace {

// Linux-PAM's buffer is 1,024 bytes, and holds the terminator too.
constexpr std::size_t longest_linux_pam_line = 1023;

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

void check_include(Subject& subject, const Statement& line, bool warns_of_debianisms, Diagnostics& found) {
    if (!line.type && warns_of_debianisms)
        add_warning(found, line.error_at(line.start, "not-portable",
                                         "only Debian's Linux-PAM knows @include; on others the stack fails",
                                         concat("write 'TYPE include ", line.target.text, "' for each type")));
    const SharedPolicyFile included = subject.source().find_include(line.target.text);
    if (!included || !subject.has_system() || line.target.text.starts_with('/') || is_other_distribution(subject))
        return;
    if (!included->text.path.starts_with("/etc/"))
        add_warning(found,
                    line.error_at(line.target.span, reads_differently,
                                  concat("Debian's Linux-PAM looks for an include only in /etc/pam.d; Gatehouse finds ",
                                         included->text.path),
                                  "write the whole path"));
}

} // namespace

Diagnostics check_portability(Subject& subject, const PolicyFile& file, bool warns_of_debianisms) {
    Diagnostics found = encoding_differences(file.text);
    check_line_lengths(file, found);
    for (const Statement& statement : file.statements) {
        if (statement.problem) continue;
        if (statement.kind != Statement::Kind::module) check_include(subject, statement, warns_of_debianisms, found);
        if (statement.control.has_upper_case_pairs)
            add_warning(found, statement.error_at(
                                   statement.control_field.span, reads_differently,
                                   "Linux-PAM fails a rule with capitals in brackets; Gatehouse takes either case",
                                   "write it in lower case"));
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
