// Uses the parts of the SDK that test_sdk.py checks.
#include <gatehouse/module.hpp>

#include <stdexcept>

namespace {

using namespace gatehouse;

struct SdkUser {
    static constexpr Options options{"limit=", "throw", "starve", "bad_file", "false_success"};

    static Outcome authenticate(Call& call) {
        const std::string prompt = concat(call.exposed_user().value_or("Your"), " word: ");
        const auto is_right = [](std::string_view typed) -> Result<bool> {
            return equal_in_constant_time(typed, "right");
        };
        return TRY(call.check_password(is_right, prompt.c_str())) ? Status::success : Status::auth_err;
    }

    static Status setcred(Call& /*call*/) { return Status::ignore; }

    static Outcome acct_mgmt(Call& call) {
        if (call.has("throw")) throw std::runtime_error("unexpected");
        if (call.has("starve")) throw std::bad_alloc();
        if (call.has("bad_file")) return fail_at({"/etc/x.conf", 3, 7}, "no good");
        if (call.has("false_success")) return fail(Status::success, "an error is never a success");
        call.log(Level::debug, "limit is ", TRY(call.number("limit", 0, 9)).value_or(5));
        call.show_warning("careful");
        return Status::success;
    }

    static Outcome open_session(Call& call) {
        TRY(call.keep("sdk-user", TRY(call.ask("Colour: "))));
        return Status::success;
    }

    static Outcome close_session(Call& call) {
        const auto* colour = call.kept<std::string>("sdk-user");
        if (colour == nullptr) return Status::no_module_data;
        TRY(call.set_variable("COLOUR", *colour));
        return Status::success;
    }
};

} // namespace

GATEHOUSE_MODULE(SdkUser, authenticate, setcred, acct_mgmt, open_session, close_session)
