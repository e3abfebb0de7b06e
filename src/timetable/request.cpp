#include "timetable/request.hpp"

#include "sdk/applicant.hpp"

namespace gatehouse::timetable {

Result<Request> request_of(Call& call) {
    const std::string user(TRY(user_or(call, Status::user_unknown)));
    if (user.empty()) return fail(Status::user_unknown, "cannot determine user name");
    const std::string terminal(TRY(with_status(terminal_name(call), Status::abort)).value_or(""));
    return Request{std::string(call.item(Item::service).value_or("")), terminal, user};
}

} // namespace gatehouse::timetable
