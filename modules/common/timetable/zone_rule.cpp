#include "zone_rule.hpp"

#include <gatehouse/strings.hpp>

#include <algorithm>
#include <chrono>

namespace gatehouse::timetable {
namespace {

constexpr std::int64_t seconds_per_hour = 3600;

Failure bad_zone_rule() {
    return fail("the time zone file ends in a malformed rule");
}

Result<unsigned> number_between(std::string_view text, unsigned least, unsigned most) {
    const auto number = parse_integer<unsigned>(text);
    if (!number || *number < least || *number > most) return bad_zone_rule();
    return *number;
}

// [+|-]hours[:minutes[:seconds]]
Result<std::int64_t> seconds_in(std::string_view text) {
    const bool is_negative = text.starts_with('-');
    if (is_negative || text.starts_with('+')) text.remove_prefix(1);
    std::int64_t seconds = 0;
    std::int64_t unit = seconds_per_hour;
    for (const std::string_view part : split(text, ':')) {
        seconds += unit * TRY(number_between(part, 0, 167));
        unit /= 60;
    }
    return is_negative ? -seconds : seconds;
}

// Takes a zone's name off the front, then the offset after it, which it returns.
std::string_view take_offset(std::string_view& text) {
    constexpr std::string_view offset_characters = "+-:0123456789";
    if (text.starts_with('<')) text.remove_prefix(before(text, '>').size());
    text.remove_prefix(std::min(text.find_first_of(offset_characters), text.size()));
    const std::string_view offset = text.substr(0, text.find_first_not_of(offset_characters));
    text.remove_prefix(offset.size());
    return offset;
}

std::int64_t day_number(std::chrono::sys_days date) {
    return date.time_since_epoch().count();
}

// "Mmonth.week.weekday", where week 5 is the last; "Jday" from 1 without 29 February; or "day" from 0.
Result<std::int64_t> day_in_year(std::string_view date, std::chrono::year year) {
    const std::int64_t new_year = day_number(year / 1 / 1);
    if (const auto julian = after_prefix(date, "J")) {
        const unsigned day = TRY(number_between(*julian, 1, 365));
        return new_year + day - (year.is_leap() && day >= 60 ? 0 : 1);
    }
    if (!date.starts_with('M')) return new_year + TRY(number_between(date, 0, 365));
    const auto parts = split(date.substr(1), '.');
    if (parts.size() != 3) return bad_zone_rule();
    const std::chrono::month month(TRY(number_between(parts[0], 1, 12)));
    const unsigned week = TRY(number_between(parts[1], 1, 5));
    const std::chrono::weekday weekday(TRY(number_between(parts[2], 0, 6)));
    if (week == 5) return day_number(year / month / weekday[std::chrono::last]);
    return day_number(year / month / weekday[week]);
}

// DATE[/TIME], on the clock as it runs until then.
Result<std::int64_t> time_of_change(std::string_view change, std::chrono::year year) {
    const std::string_view date = before(change, '/');
    const std::int64_t time = TRY(seconds_in(date == change ? "2" : change.substr(date.size() + 1)));
    return (TRY(day_in_year(date, year)) * seconds_per_day) + time;
}

} // namespace

Result<std::int64_t> offset_by_rule(std::string_view rule, std::int64_t time) {
    const auto parts = split(rule, ',');
    std::string_view zones = parts[0];
    // A rule counts its offsets westwards.
    const std::int64_t standard = -TRY(seconds_in(take_offset(zones)));
    if (zones.empty()) return standard;
    if (parts.size() != 3) return bad_zone_rule();
    const std::string_view given = take_offset(zones);
    const std::int64_t summer = given.empty() ? standard + seconds_per_hour : -TRY(seconds_in(given));

    const std::chrono::sys_days today{std::chrono::days(day_of(time + standard))};
    const std::chrono::year year = std::chrono::year_month_day(today).year();
    const std::int64_t start = TRY(time_of_change(parts[1], year)) - standard;
    const std::int64_t end = TRY(time_of_change(parts[2], year)) - summer;
    const bool is_summer = start <= end ? time >= start && time < end : time >= start || time < end;
    return is_summer ? summer : standard;
}

} // namespace gatehouse::timetable
