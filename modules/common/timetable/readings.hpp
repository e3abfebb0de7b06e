// The rules that a malformed line of time.conf may stand for. It refuses whom any of them refuses.
#pragma once

#include "rule.hpp"

namespace gatehouse::timetable {

/// The one that Linux-PAM applies, if it applies one.
std::optional<Rule> literal_reading(std::string_view text);

/// Those that its writer may have meant. None for text that is no rule on any reading.
std::vector<Rule> likely_readings(std::string_view text);

} // namespace gatehouse::timetable
