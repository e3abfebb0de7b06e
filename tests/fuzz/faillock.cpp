// A tally file, which its user may fill with anything, and the settings files of pam_faillock and pam_pwhistory.
#include "fuzz.hpp"
#include "modules/pam_faillock/settings.hpp"

#include <algorithm>

using namespace gatehouse;
using namespace gatehouse::pam_faillock;
using fuzz::require;

namespace {

void count_failures(std::string_view bytes, const LockRule& rule) {
    constexpr Seconds now = 1'800'000'000;
    Tally tally = Tally::decode(bytes);
    require(bytes.starts_with(tally.bytes()) && bytes.size() - tally.bytes().size() < sizeof(Attempt));
    for (const Attempt& attempt : tally.attempts) require(attempt.source_text().size() <= attempt.source.size());
    require(tally.state_at(now, rule).failures <= tally.attempts.size());

    const std::size_t before = tally.attempts.size();
    tally.add(Attempt::made(now, bytes, 0), rule);
    require(tally.attempts.size() == before || tally.attempts.size() == before + 1);
    require(std::ranges::any_of(tally.attempts, [](const Attempt& one) { return one.is_valid() && one.time == now; }));
}

} // namespace

FUZZ_TARGET(bytes) {
    count_failures(bytes, {.deny = 3, .interval = 900, .unlock_time = 600});
    Settings settings;
    Diagnostics findings;
    settings.defaults.read_into(settings.for_file(), decode_config("faillock.conf", bytes), findings);
    require((*settings.directory).starts_with('/') && *settings.deny <= LockRule::greatest_deny);
    for (const Diagnostic& finding : findings) require(finding.where.line > 0);
    count_failures(bytes, settings.rule_for(true));
}
