// The rule at the end of a time zone file, such as "CET-1CEST,M3.5.0,M10.5.0/3", which covers all later years.
#pragma once

#include <gatehouse/result.hpp>

#include <cstdint>

namespace gatehouse::timetable {

inline constexpr std::int64_t seconds_per_day = 86400;

/// Days count from 1 January 1970.
constexpr std::int64_t day_of(std::int64_t time) {
    return (time / seconds_per_day) - (time % seconds_per_day < 0 ? 1 : 0);
}
/// Sunday is 0.
constexpr unsigned weekday_of(std::int64_t day) {
    return static_cast<unsigned>(((day % 7) + 11) % 7);
}

/// The seconds to add to `time` for local time.
Result<std::int64_t> offset_by_rule(std::string_view rule, std::int64_t time);

} // namespace gatehouse::timetable
