#include "fail_delay.hpp"

#include <gatehouse/random.hpp>

#include <algorithm>
#include <climits>
#include <ctime>

namespace gatehouse {
namespace {

// Evenly within a quarter either side.
unsigned spread_delay(unsigned microseconds) {
    if (microseconds == 0) return 0;
    const auto random = random_value<std::uint64_t>();
    if (!random) return microseconds;
    const std::uint64_t quarter = microseconds / 4;
    return static_cast<unsigned>(
        std::min<std::uint64_t>(microseconds - quarter + (*random % (2 * quarter + 1)), UINT_MAX));
}

// A signal does not cut it short: the user of a setuid program can send one.
void sleep_through_signals(unsigned microseconds) {
    timespec left{.tv_sec = microseconds / 1'000'000, .tv_nsec = static_cast<long>(microseconds % 1'000'000) * 1000};
    retry_interrupted([&] { return nanosleep(&left, &left); });
}

} // namespace

void await_fail_delay(pam_handle& handle, Status result) {
    const unsigned delay = spread_delay(std::exchange(handle.longest_delay, 0));
    if (handle.items.delay_function != nullptr)
        handle.items.delay_function(to_int(result), delay, handle.items.conversation.appdata_ptr);
    else if (result != Status::success && delay > 0)
        sleep_through_signals(delay);
}

} // namespace gatehouse
