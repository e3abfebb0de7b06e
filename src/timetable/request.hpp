// The login that a module is asked about, as the rules see it.
#pragma once

#include "timetable/rule.hpp"

#include <gatehouse/call.hpp>

namespace gatehouse::timetable {

Result<Request> request_of(Call& call);

} // namespace gatehouse::timetable
