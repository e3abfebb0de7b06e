// The login that a module is asked about, as the rules see it.
#pragma once

#include "rule.hpp"

#include <gatehouse/call.hpp>

namespace gatehouse::timetable {

Result<Request> request_of(Call& call);

/// If the time zone cannot be read, that is logged and UTC stands in.
Moment current_moment(const Call& call);

} // namespace gatehouse::timetable
