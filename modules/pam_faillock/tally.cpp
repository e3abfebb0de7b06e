#include "tally.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>

namespace gatehouse::pam_faillock {
namespace {

// A clock that was set back makes no time pass.
Seconds time_between(Seconds earlier, Seconds later) {
    return later > earlier ? later - earlier : 0;
}

} // namespace

Attempt Attempt::made(Seconds time, std::string_view source, std::uint16_t kind) {
    Attempt attempt{.flags = static_cast<std::uint16_t>(valid | kind), .time = time};
    source.copy(attempt.source.data(), attempt.source.size());
    return attempt;
}

std::string_view Attempt::source_text() const {
    return before({source.data(), source.size()}, '\0');
}

Tally Tally::decode(std::string_view bytes) {
    Tally tally{std::vector<Attempt>(bytes.size() / sizeof(Attempt))};
    bytes.copy(reinterpret_cast<char*>(tally.attempts.data()), tally.attempts.size() * sizeof(Attempt));
    return tally;
}

std::string_view Tally::bytes() const {
    return {reinterpret_cast<const char*>(attempts.data()), attempts.size() * sizeof(Attempt)};
}

LockState Tally::state_at(Seconds now, const LockRule& rule) const {
    Seconds latest = 0;
    for (const Attempt& attempt : attempts)
        if (attempt.is_valid()) latest = std::max(latest, attempt.time);
    LockState state;
    for (const Attempt& attempt : attempts)
        if (attempt.is_valid() && latest - attempt.time < rule.interval) ++state.failures;
    if (rule.is_exempt || rule.deny == 0 || state.failures < rule.deny) return state;

    const Seconds waited = time_between(latest, now);
    state.kind = rule.unlock_time != 0 && waited > rule.unlock_time ? LockState::Kind::lapsed : LockState::Kind::locked;
    if (waited < rule.unlock_time) state.time_left = rule.unlock_time - waited;
    return state;
}

void Tally::add(const Attempt& attempt, const LockRule& rule) {
    const bool starts_afresh = state_at(attempt.time, rule).kind == LockState::Kind::lapsed;
    for (Attempt& old : attempts)
        if (starts_afresh || time_between(old.time, attempt.time) >= rule.interval)
            old.flags &= static_cast<std::uint16_t>(~Attempt::valid);

    const auto least_needed =
        std::ranges::min_element(attempts, {}, [](const Attempt& old) { return std::pair(old.is_valid(), old.time); });
    const bool is_full = attempts.size() >= std::max(usual_room, rule.deny);
    if (least_needed != attempts.end() && (is_full || !least_needed->is_valid()))
        *least_needed = attempt;
    else
        attempts.push_back(attempt);
}

} // namespace gatehouse::pam_faillock
