// namespace.conf: whatever the bytes, a line gives a usable rule or an error, and never both.
#include "fuzz.hpp"
#include "modules/pam_namespace/config.hpp"

#include <gatehouse/path_walk.hpp>

#include <algorithm>

using namespace gatehouse;
using namespace gatehouse::pam_namespace;
using fuzz::require;

namespace {

bool is_usable(const Rule& rule) {
    const auto is_good = [](const std::string& path) { return !fault_of_path(expand_variables(path, "u", "/h")); };
    return is_good(rule.polydir) && (rule.method == Method::tmpfs || is_good(rule.prefix)) &&
           std::ranges::all_of(rule.passthrough, is_plain_name) &&
           (rule.init_script.empty() || rule.init_script.starts_with('/')) &&
           (!rule.create || rule.create->mode.value_or(0) <= ALLPERMS);
}

} // namespace

FUZZ_TARGET(bytes) {
    const auto file = decode_text("namespace.conf", bytes);
    if (!file) return;
    Rules parsed;
    parse_rules(*file, parsed);
    require(std::ranges::all_of(parsed.rules, is_usable));
    for (const Diagnostic& diagnostic : parsed.diagnostics) {
        const Location& where = diagnostic.where;
        require(where.column - 1 + diagnostic.length <= file->lines.at(where.line - 1).text.size());
        const auto is_from_that_line = [&](const Rule& rule) { return rule.where.line == where.line; };
        require(diagnostic.severity == Severity::warning || std::ranges::none_of(parsed.rules, is_from_that_line));
    }
}
