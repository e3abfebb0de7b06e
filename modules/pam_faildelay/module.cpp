// Sets the delay after a failed authentication.
#include "delay.hpp"

#include <gatehouse/findings.hpp>
#include <gatehouse/module.hpp>

namespace gatehouse::pam_faildelay {
namespace {

struct Faildelay {
    static constexpr Options options{"delay="};

    static Outcome authenticate(Call& call) {
        SettingReader reader(call);
        const auto delay = chosen_delay(reader);
        log_errors(call, reader.findings());
        if (!delay) return Status::ignore;
        call.log(Level::debug, "setting fail delay to ", *delay);
        TRY(pam_result(pam_fail_delay(call.handle(), static_cast<unsigned>(*delay)), "cannot set the delay"));
        return Status::ignore;
    }

    static Outcome setcred(Call& /*call*/) { return Status::ignore; }
};

} // namespace
} // namespace gatehouse::pam_faildelay

GATEHOUSE_MODULE(gatehouse::pam_faildelay::Faildelay, authenticate, setcred)
