// The grammar that time.conf and group.conf share: services;terminals;users;times, and in group.conf ;groups.
#pragma once

#include "rule.hpp"

#include <gatehouse/text_file.hpp>

namespace gatehouse::timetable {

enum class Dialect : std::uint8_t { time, group };

struct Timetable {
    /// A malformed line of time.conf is there as each of its readings, and one of group.conf not at all.
    std::vector<Rule> rules;
    Diagnostics findings;
};

Timetable parse(const TextFile& file, Dialect dialect);

} // namespace gatehouse::timetable
