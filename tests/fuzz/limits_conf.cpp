// limits.conf: every line that is not blank becomes a rule, and each malformed one has its error.
#include "fuzz.hpp"

#include "base/strings.hpp"
#include "pam_limits/rule.hpp"

#include <algorithm>

using namespace gatehouse;
using fuzz::require;
using pam_limits::Rule;

FUZZ_TARGET(bytes) {
    const auto file = decode_text("file", bytes);
    if (!file) return;
    pam_limits::Rules read;
    parse_limits(*file, read);

    const auto has_fields = [](const TextLine& line) { return !trim(before(line.text, '#'), " \t\v\f\r").empty(); };
    require(std::ssize(read.rules) == std::ranges::count_if(file->lines, has_fields));
    require(std::ranges::count(read.rules, Rule::Effect::malformed, &Rule::effect) ==
            std::ranges::count(read.findings, Severity::error, &Diagnostic::severity));
    for (const Diagnostic& finding : read.findings)
        require(finding.where.column + finding.length <= file->lines.at(finding.where.line - 1).text.size() + 1);
    for (const Rule& rule : read.rules) {
        if (rule.effect != Rule::Effect::limit) continue;
        require(rule.sets_soft || rule.sets_hard);
        require(rule.priority >= -20 && rule.priority <= 19);
        require(rule.subject != pam_limits::Subject::resource || (rule.resource >= 0 && rule.resource < RLIM_NLIMITS));
        require(rule.subject != pam_limits::Subject::root_directory || rule.directory.starts_with('/'));
    }
}
