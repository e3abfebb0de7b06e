// time.conf and group.conf.
#include "fuzz.hpp"
#include "timetable/parser.hpp"

#include <algorithm>

using namespace gatehouse;
using namespace gatehouse::timetable;
using fuzz::require;

FUZZ_TARGET(bytes) {
    const TextFile file = decode_config("time.conf", bytes);
    for (const Dialect dialect : {Dialect::time, Dialect::group}) {
        const Timetable table = parse(file, dialect);
        for (const Diagnostic& found : table.findings)
            require(found.where.line > file.lines.size()
                        ? file.lines.empty()
                        : found.where.column <= file.lines[found.where.line - 1].text.size() + 1);
        const Host host;
        const Login login{.service = "login", .user = "alice", .tty = "tty1"};
        RuleLookups lookups(host, login.user);
        for (const Rule& rule : table.rules) {
            const bool needs_look_up =
                std::ranges::any_of(rule.users, [](const auto& term) { return term.operand.find_first_of("%@") == 0; });
            if (!needs_look_up) require(rule.concerns(login, lookups, IfUnknown::ignore) != Truth::maybe);
            (void)rule.includes({0, 1200});
            if (dialect == Dialect::time && rule.basis != Basis::sound) continue;
            require(!rule.services.empty() && !rule.terminals.empty() && !rule.users.empty());
            require(!rule.times.empty() && rule.groups.empty() == (dialect == Dialect::time));
            for (const auto& term : rule.times) require(term.operand.start <= 2400 && term.operand.end <= 2400);
        }
    }
}
