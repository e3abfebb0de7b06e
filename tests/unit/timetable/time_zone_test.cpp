#include "timetable/time_zone.hpp"
#include "timetable/zone_rule.hpp"

#include <gatehouse/files.hpp>

#include <gtest/gtest.h>

#include <cstdlib>
#include <ctime>

// NOLINTBEGIN(concurrency-mt-unsafe): the C library is the oracle, and the test has one thread
namespace gatehouse::timetable {
namespace {

void use_zone(const std::string& zone) {
    setenv("TZ", zone.c_str(), 1);
    tzset();
}

std::int64_t offset_in_c_library(std::time_t time) {
    std::tm local{};
    localtime_r(&time, &local);
    const std::int64_t day = day_of(time + local.tm_gmtoff + 43200 - (local.tm_hour * 3600L));
    EXPECT_EQ(weekday_of(day), static_cast<unsigned>(local.tm_wday));
    return (day * seconds_per_day) + (local.tm_hour * 3600L) + (local.tm_min * 60L) + local.tm_sec - time;
}

// Every third day of some years, and the seconds on either side of each change of the clocks.
template <typename Offset>
void compare_with_c_library(Offset ours) {
    constexpr std::int64_t step = 3 * seconds_per_day;
    for (const std::int64_t new_year : {1'704'067'200LL, 2'208'988'800LL, 4'102'444'800LL}) {
        for (std::int64_t day = new_year + step; day < new_year + (360 * seconds_per_day); day += step) {
            std::int64_t before = day;
            for (std::int64_t gap = step; gap > 1;) {
                const std::int64_t half = gap / 2;
                const bool is_unchanged = offset_in_c_library(before + half) == offset_in_c_library(day);
                before += is_unchanged ? half : 0;
                gap = is_unchanged ? gap - half : half;
            }
            for (const std::int64_t time : {before, before + 1})
                ASSERT_EQ(ours(time).value_or(-1), offset_in_c_library(time)) << "at " << time;
        }
    }
}

TEST(TimeZone, FilesReadAsInTheCLibrary) {
    for (const char* name : {"UTC", "Europe/Dublin", "America/New_York", "America/Nuuk", "America/Santiago",
                             "Asia/Jerusalem", "Africa/Casablanca", "Australia/Lord_Howe", "right/Europe/Paris"}) {
        const std::string path = concat("/usr/share/zoneinfo/", name);
        const auto file = read_if_present(path).value_or(std::nullopt);
        if (!file) GTEST_SKIP() << path << " is not installed";
        SCOPED_TRACE(name);
        use_zone(path);
        compare_with_c_library([&](std::int64_t time) { return zone_offset(*file, time); });
        EXPECT_FALSE(zone_offset(file->substr(0, 60), 0));
    }
}

TEST(TimeZone, RulesReadAsInTheCLibrary) {
    for (const char* rule : {"<+0545>-5:45", "AAA3BBB,J60/0,J300/25", "AAA-1BBB-3:30,59/1:02:03,200"}) {
        SCOPED_TRACE(rule);
        use_zone(rule);
        compare_with_c_library([&](std::int64_t time) { return offset_by_rule(rule, time); });
    }
}

TEST(TimeZone, AMalformedRuleIsAnError) {
    for (const char* rule : {"", "CET", "CET-1CEST", "CET-1CEST,M13.1.0,M1.1.0", "CET-1CEST,J0,J1", "CET-999"})
        EXPECT_FALSE(offset_by_rule(rule, 0)) << rule;
}

} // namespace
} // namespace gatehouse::timetable
// NOLINTEND(concurrency-mt-unsafe)
