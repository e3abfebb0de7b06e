// What `pamctl check` says of the time zone by which a system's rules are judged.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/root.hpp>

namespace gatehouse::timetable {

/// Adds a damaged /etc/localtime, and each place where the system sets TZ for its programs.
void check_zone(const Root& root, Diagnostics& found);

} // namespace gatehouse::timetable
