// access.conf, with the usual separators and with others.
#include "fuzz.hpp"

#include "pam_access/table.hpp"

#include <algorithm>

using namespace gatehouse;
using namespace gatehouse::pam_access;
using fuzz::require;

namespace {

void check_rule(const Rule& rule, const TextFile& file) {
    const std::string& line = file.lines.at(rule.where.line - 1).text;
    if (rule.fault) {
        require(rule.fault->where.line == rule.where.line);
        require(rule.fault->where.column - 1 + rule.fault->length <= line.size());
        return;
    }
    require(line.find(rule.grants ? '+' : '-') != std::string::npos);
    require(!rule.users.empty() && !rule.users[0].empty() && !rule.origins.empty() && !rule.origins[0].empty());
    for (const auto& alternatives : rule.origins)
        for (const OriginPattern& origin : alternatives)
            require(origin.kind != OriginPattern::Kind::network || origin.network.contains(origin.network.base));
}

} // namespace

FUZZ_TARGET(bytes) {
    const auto file = decode_text("access.conf", bytes);
    if (!file) return;
    for (const Separators& separators : {Separators(), Separators{"| ", ","}}) {
        const Table table = parse_table(*file, separators);
        for (const Rule& rule : table.rules) check_rule(rule, *file);
        // No line that could be a refusal is dropped.
        require(std::ranges::count_if(file->lines, [](const TextLine& line) { return line.text.starts_with('-'); }) <=
                std::ranges::count(table.rules, false, &Rule::grants));
    }
}
