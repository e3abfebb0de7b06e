#include "stand_ins.hpp"

#include "capture.hpp"

#include <security/pam_appl.h>

#include <algorithm>
#include <cerrno>

void capture::on_log(int /*priority*/, const char* /*line*/) {}

int capture::on_audit(int /*type*/, std::string_view /*record*/) {
    return 0;
}

std::array<rlimit, RLIM_NLIMITS>& stand_ins::limits() {
    static auto table = [] {
        std::array<rlimit, RLIM_NLIMITS> real{};
        for (unsigned resource = 0; resource < real.size(); ++resource)
            ::prlimit(0, static_cast<__rlimit_resource>(resource), nullptr, &real.at(resource));
        return real;
    }();
    return table;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
#pragma GCC visibility push(default)
extern "C" {

time_t time(time_t* timer) noexcept {
    if (timer != nullptr) *timer = stand_ins::clock;
    return stand_ins::clock;
}

int pam_fail_delay(pam_handle_t* /*handle*/, unsigned microseconds) {
    stand_ins::longest_delay = std::max(stand_ins::longest_delay, microseconds);
    return PAM_SUCCESS;
}

int getrlimit(__rlimit_resource_t resource, rlimit* limit) noexcept {
    *limit = stand_ins::limits().at(static_cast<unsigned>(resource));
    return 0;
}

// It refuses what the kernel refuses even to root.
int setrlimit(__rlimit_resource_t resource, const rlimit* limit) noexcept {
    constexpr rlim_t most_open_files = 1 << 20;
    const bool is_inverted = limit->rlim_cur > limit->rlim_max;
    if (is_inverted || (resource == RLIMIT_NOFILE && limit->rlim_max > most_open_files)) {
        errno = is_inverted ? EINVAL : EPERM;
        return -1;
    }
    stand_ins::limits().at(static_cast<unsigned>(resource)) = *limit;
    return 0;
}
}
#pragma GCC visibility pop
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
