#include "remark.hpp"

namespace gatehouse {

std::string remark_on(const Answer& answer, const Effect& effect) {
    using enum Action::Kind;
    const Action::Kind kind = effect.action.kind;
    if (!answer.result || !answer.control_result)
        return kind == bad ? "a number that is no PAM result counts as perm_denied"
                           : "its earlier result passes over it";
    if (effect.jumped_too_far) return "the jump goes past the end, which fails the stack";
    if (answer.control_result != answer.result)
        return concat("the action follows its earlier result, ", name_of(*answer.control_result));
    if (kind == done && !effect.stopped) return "an earlier failure stands, so the stack goes on";
    if ((kind == bad || kind == die) && (answer.result == Status::ignore || answer.result == Status::success))
        return "this counts as perm_denied";
    if (kind == jump && answer.result == Status::success && !answer.jump_records) return "a jump records no success";
    return {};
}

} // namespace gatehouse
