// /etc/localtime, and the rule at its end.
#include "timetable/time_zone.hpp"
#include "fuzz.hpp"
#include "timetable/zone_rule.hpp"

using namespace gatehouse::timetable;
using fuzz::require;

FUZZ_TARGET(bytes) {
    for (const std::int64_t time : {-1LL, 1'720'000'000LL, 4'102'444'800LL}) {
        require(!zone_offset(bytes, time) || bytes.starts_with("TZif"));
        if (const auto offset = offset_by_rule(bytes, time)) require(std::abs(*offset) < 8 * seconds_per_day);
    }
}
