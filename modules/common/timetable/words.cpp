#include "words.hpp"

#include <gatehouse/strings.hpp>

#include <array>

namespace gatehouse::timetable {

std::optional<unsigned> days_named(std::string_view name) {
    struct DayName {
        std::string_view name;
        unsigned days;
    };
    static constexpr auto day_names = std::to_array<DayName>({{"su", 0b0000001},
                                                              {"mo", 0b0000010},
                                                              {"tu", 0b0000100},
                                                              {"we", 0b0001000},
                                                              {"th", 0b0010000},
                                                              {"fr", 0b0100000},
                                                              {"sa", 0b1000000},
                                                              {"wk", 0b0111110},
                                                              {"wd", 0b1000001},
                                                              {"al", every_day}});
    for (const DayName& day : day_names)
        if (equal_ignoring_case(name, day.name)) return day.days;
    return std::nullopt;
}

} // namespace gatehouse::timetable
