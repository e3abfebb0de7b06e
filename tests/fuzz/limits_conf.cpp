// limits.conf: every whole line that is not blank becomes a rule, or has its error.
#include "fuzz.hpp"
#include "modules/pam_limits/rule.hpp"

#include <gatehouse/strings.hpp>

#include <set>

using namespace gatehouse;
using fuzz::require;
using pam_limits::Rule;

FUZZ_TARGET(bytes) {
    const TextFile file = decode_config("file", bytes);
    pam_limits::Rules read;
    parse_limits(file, read);

    std::set<unsigned> accounted_for;
    for (const Rule& rule : read.rules) accounted_for.insert(rule.where.line);
    for (const Diagnostic& finding : read.findings)
        if (finding.severity == Severity::error) accounted_for.insert(finding.where.line);
    for (const TextLine& line : file.lines) {
        const bool is_blank = trim(before(line.text, '#'), " \t\v\f\r").empty();
        require(line.is_damaged || accounted_for.contains(line.number) != is_blank);
    }
    for (const Diagnostic& finding : read.findings)
        require(finding.where.column + finding.length <= file.lines.at(finding.where.line - 1).text.size() + 1);
    for (const Rule& rule : read.rules) {
        if (rule.effect != Rule::Effect::limit) continue;
        require(rule.sets_soft || rule.sets_hard);
        require(rule.priority >= -20 && rule.priority <= 19);
        require(rule.subject != pam_limits::Subject::resource || (rule.resource >= 0 && rule.resource < RLIM_NLIMITS));
        require(rule.subject != pam_limits::Subject::root_directory || !rule.directory.empty());
    }
}
