#include "request.hpp"

#include <gatehouse/applicant.hpp>

#include <ctime>

namespace gatehouse::timetable {

Result<Request> request_of(Call& call) {
    const std::string user(TRY(user_or(call, Status::user_unknown)));
    if (user.empty()) return fail(Status::user_unknown, "cannot determine user name");
    const std::string terminal(TRY(with_status(terminal_name(call), Status::abort)).value_or(""));
    return Request{std::string(call.item(Item::service).value_or("")), terminal, user};
}

Moment current_moment(const Call& call) {
    const std::time_t now = std::time(nullptr);
    const auto offset = local_offset(now);
    if (!offset) call.log(Level::error, offset.error().to_string(), "; going by UTC");
    return moment_at(now + offset.value_or(0));
}

} // namespace gatehouse::timetable
