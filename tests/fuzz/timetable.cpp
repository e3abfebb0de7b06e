// time.conf and group.conf.
#include "fuzz.hpp"

#include "timetable/parser.hpp"

using namespace gatehouse;
using namespace gatehouse::timetable;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const auto file = decode_text("time.conf", bytes);
    if (!file) return;
    for (const Dialect dialect : {Dialect::time, Dialect::group}) {
        for (const Diagnostic& found : diagnose(*file, dialect))
            require(found.where.line > file->lines.size()
                        ? file->lines.empty()
                        : found.where.column <= file->lines[found.where.line - 1].text.size() + 1);
        for (const Rule& rule : parse(*file, dialect).rules) {
            const bool needs_look_up = !rule.users_group.empty() || !rule.users_netgroup.empty();
            if (!needs_look_up) require(rule.concerns({"login", "tty1", "alice"}).has_value());
            if (rule.fault) continue;
            // An empty field would match everyone.
            require(!rule.services.empty() && !rule.terminals.empty() && rule.users.empty() == needs_look_up);
            require(!rule.times.empty() && rule.groups.empty() == (dialect == Dialect::time));
            for (const auto& term : rule.times) require(term.operand.start <= 2400 && term.operand.end <= 2400);
            (void)rule.includes({0, 1200});
        }
    }
}
