// access.conf, with the usual separators and with others.
#include "fuzz.hpp"
#include "modules/pam_access/table.hpp"

#include <algorithm>

using namespace gatehouse;
using namespace gatehouse::pam_access;
using fuzz::require;

namespace {

void check_fields(const Fields& fields) {
    require(!fields.users.empty() && !fields.origins.empty());
    for (const auto& alternatives : fields.origins)
        for (const OriginPattern& origin : alternatives)
            require(origin.kind != OriginPattern::Kind::network || origin.network.contains(origin.network.base));
}

void check_rule(const Rule& rule, const TextFile& file) {
    const TextLine& line = file.lines.at(rule.where.line - 1);
    require(rule.written || rule.meant);
    if (rule.meant) {
        require(rule.basis != Basis::sound);
        check_fields(*rule.meant);
    }
    if (rule.written) {
        require(!line.is_damaged && line.text.find(rule.grants ? '+' : '-') != std::string::npos);
        check_fields(*rule.written);
    }
}

} // namespace

FUZZ_TARGET(bytes) {
    const TextFile file = decode_config("access.conf", bytes);
    for (const Separators& separators : {Separators(), Separators{"| ", ","}, Separators{"", ""}}) {
        const Table table = parse_table(file, separators);
        for (const Rule& rule : table.rules) check_rule(rule, file);
        for (const Diagnostic& found : table.findings)
            if (found.name == "malformed-line")
                require(found.where.column - 1 + found.length <= file.lines.at(found.where.line - 1).text.size());
        // No line that starts as a refusal is dropped in silence.
        const auto refusals = std::ranges::count_if(
            file.lines, [](const TextLine& line) { return !line.is_damaged && line.text.starts_with('-'); });
        require(refusals <= std::ranges::count(table.rules, false, &Rule::grants) + std::ssize(table.findings));
    }
}
