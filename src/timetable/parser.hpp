// The grammar that time.conf and group.conf share: services;terminals;users;times, and in group.conf ;groups.
#pragma once

#include "base/text_file.hpp"
#include "timetable/rule.hpp"

namespace gatehouse::timetable {

enum class Dialect : std::uint8_t { time, group };

struct Timetable {
    std::vector<Rule> rules; ///< Malformed ones too.
    Diagnostics warnings;
};

Timetable parse(const TextFile& file, Dialect dialect);

/// Every fault and warning, for `pamctl check`.
Diagnostics diagnose(const TextFile& file, Dialect dialect);

} // namespace gatehouse::timetable
