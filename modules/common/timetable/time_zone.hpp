// The machine's time of day. Defends against a caller who sets TZ to move it, as localtime() would let them.
#pragma once

#include <gatehouse/diagnostic.hpp>
#include <gatehouse/root.hpp>

#include <cstdint>

namespace gatehouse::timetable {

inline constexpr const char* local_zone_path = "/etc/localtime";

struct Moment {
    unsigned weekday = 0; ///< Sunday is 0.
    unsigned time = 0;    ///< As it is written: 1730 is half past five.
};

/// The seconds to add to `time` in the zone that a TZif file (RFC 8536) describes.
Result<std::int64_t> zone_offset(std::string_view zone_file, std::int64_t time);

/// The same by a system's /etc/localtime; 0 if there is none.
Result<std::int64_t> local_offset(std::int64_t time, const Root& root = {});

Moment moment_at(std::int64_t local_time);

/// For `pamctl check`: adds a damaged /etc/localtime, and each place where the system sets TZ for its programs.
void check_zone(const Root& root, Diagnostics& found);

} // namespace gatehouse::timetable
